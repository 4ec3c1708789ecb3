package offer

import (
	"context"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
)

// Events of this package. Accepted and Declined are the recipient's decision, and have any grant as their subject.
var (
	Created     = event.Define("offer.created", "Offer created")
	Accepted    = event.Define("offer.accepted", "Offer accepted")
	WasDeclined = event.Define("offer.declined", "Offer declined")
	WasRevoked  = event.Define("offer.revoked", "Offer revoked")
	Lapsed      = event.Define("offer.expired", "Offer ended with its credential")
	// Deleted is recorded while the row still stands, so that followers can find what refers to it.
	Deleted     = event.Define("offer.deleted", "Offer deleted")
	Readdressed = event.Define("offer.readdressed", "Email address changed")

	Moved             = event.Define("offer.moved", "Collection changed")
	TxCodeReissued    = event.Define("offer.tx_code_reissued", "Transaction code reissued")
	RevocationResent  = event.Define("offer.revocation_resent", "Revocation email sent again")
	CollectionSaved   = event.Define("collection.saved", "Collection saved")
	CollectionDeleted = event.Define("collection.deleted", "Collection deleted")
	ImageUploaded     = event.Define("image.uploaded", "Image uploaded")
)

// Service manages offers.
type Service struct {
	platform.Deps
	accounts *account.Service
	grants   *grant.Service
}

// New wires the service, which ends offers as their grants end.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts, grants: grants}
	grants.UsedBy(grant.Use{One: "offer", Many: "offers", Count: "SELECT count(*) FROM offers WHERE type_id = ?"})
	grants.ReachAlsoAt(sharedAddresses)
	deps.Mail.OnOutcome(grant.TopicRevoked, revocationMailed("grant_id"))
	deps.Mail.OnOutcome(topicWithdrawn, revocationMailed("id"))
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.SweepSearches(ctx) })
	deps.Jobs.Every(24*time.Hour, sweepArgs{})
	return s
}
