package address

import "github.com/laurel-portal/laurel/app/platform/id"

// Offers.
const (
	Offers            = "/manage/offers"
	OfferSearches     = Offers + "/searches"
	ChooseOfferAction = Offers + "/choose"
	NewOffer          = Offers + "/new"
	NewOfferPreview   = NewOffer + "/preview"
	Offer             = Pattern[id.Offer](Offers + "/:offer_id")
	OfferEmail        = Offer + "/email"
	OfferCode         = Offer + "/code"
	OfferResend       = Offer + "/resend"
	OfferQR           = Offer + "/qr"
	OfferQRProgress   = OfferQR + "/progress"
)

// Collections of offers.
const (
	Collections      = "/manage/collections"
	Collection       = Pattern[string](Collections + "/:collection_id")
	CollectionDelete = Collection + "/delete"
)

// Invitations, as staff see them.
const (
	Invitations      = "/manage/invitations"
	NewInvitation    = Invitations + "/new"
	HeldLinks        = Invitations + "/links"
	Invitation       = Pattern[id.Invitation](Invitations + "/:invitation_id")
	InvitationCancel = Invitation + "/cancel"
	InvitationResend = Invitation + "/resend"
	InvitationLink   = Invitation + "/link"
	InvitationPoster = Invitation + "/poster"
)

// Batches.
const (
	Batches           = "/manage/batches"
	NewBatch          = Batches + "/new"
	BatchTemplate     = Pattern[string](Batches + "/templates/:value")
	Batch             = Pattern[id.Batch](Batches + "/:batch_id")
	BatchProgress     = Batch + "/progress"
	BatchRows         = Batch + "/rows"
	BatchRejected     = Batch + "/rejected.csv"
	BatchCertificates = Batch + "/certificates.zip"
)

// The steps of a draft batch.
const (
	BatchColumns = Batch + "/columns"
	BatchReread  = Batch + "/reread"
	BatchMapping = Batch + "/mapping"
	BatchCheck   = Batch + "/check"
	BatchMail    = Batch + "/mail"
	BatchSend    = Batch + "/send"
	BatchDiscard = Batch + "/discard"
)

// Kept lists and saved mappings.
const (
	Sources       = "/manage/sources"
	Source        = Pattern[string](Sources + "/:source_id")
	SourceDelete  = Source + "/delete"
	Mappings      = Sources + "/mappings"
	MappingDelete = Pattern[string](Mappings + "/:mapping_id/delete")
)

// OfferAction confirms and takes an action on chosen offers, such as "revoke".
func OfferAction(name string) string { return Offers + "/" + name }

// BatchTask confirms and starts a task on a batch that has been sent, such as "remind".
func BatchTask[Task ~string](task Task) Pattern[id.Batch] {
	return Batch + "/" + Pattern[id.Batch](task)
}
