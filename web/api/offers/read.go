package offers

import (
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type credentialOffer struct {
	ID id.Offer `json:"id"`
	record
	Slug         string             `json:"correlationId"`
	Email        string             `json:"email,omitempty"`
	Name         string             `json:"recipientName,omitempty"`
	Profile      id.Profile         `json:"organisationProfileId"`
	CollectionID offer.CollectionID `json:"credentialOfferCollectionId,omitempty"`
	Collection   collectionName     `json:"credentialOfferCollection,omitzero"`
	Names        []string           `json:"credentialNames"`
	Types        []string           `json:"credentialTypes"`
	Type         string             `json:"credentialId"`
	grant.Facts
	Claims       grant.Claims `json:"claims"`
	Status       offer.Status `json:"status"`
	Issuer       string       `json:"issuer,omitempty"`
	Subject      string       `json:"subject,omitempty"`
	IssuedAt     time.Time    `json:"issuedAt,omitzero"`
	ExpiresAt    time.Time    `json:"expirationDate,omitzero"`
	InternalID   string       `json:"internalId,omitempty"`
	TxCode       bool         `json:"txCode"`
	TxCodeLocked bool         `json:"txCodeLocked,omitempty"`
	EmailSent    bool         `json:"emailSent"`

	RevocationID        string    `json:"revocationId,omitempty"`
	RevocationReason    string    `json:"revocationReason,omitempty"`
	RevokedAt           time.Time `json:"revokedAt,omitzero"`
	RevokedBy           id.Person `json:"revokedBy,omitempty"`
	RevocationEmailSent bool      `json:"revocationEmailSent"`

	// Only in the answer to creating it.
	ReferenceID string `json:"referenceId,omitempty"`
	TxCodeValue string `json:"txCodeValue,omitempty"`
}

func offerID(c *route.Call) id.Offer { return route.ID[id.Offer](c, "offer_id") }

func (h handlers) wireOffers(c *route.Call, offers ...offer.Offer) ([]credentialOffer, error) {
	entries, err := h.Issuance.StatusEntries(c.Ctx, c.Actor.Org, offers)
	if err != nil {
		return nil, err
	}
	return slice.Map(offers, func(o offer.Offer) credentialOffer {
		return credentialOffer{
			ID: o.ID, record: recordOf(o.CreatedBy, o.CreatedAt, o.UpdatedBy, o.UpdatedAt),
			Slug: o.Org.Slug, Email: o.Email, Name: o.RecipientName, Profile: o.ProfileID,
			CollectionID: o.CollectionID, Collection: collectionName{o.Collection.ID, o.Collection.Name},
			Names: o.Names, Types: o.W3CTypes, Type: o.Type.Value, Facts: o.Facts, Claims: o.Claims, Status: o.Status,
			Issuer: o.IssuerDID, Subject: o.SubjectDID, IssuedAt: o.ClaimedAt.UTC(), ExpiresAt: o.ExpiresAt.UTC(), InternalID: o.InternalID,
			TxCode: o.NeedsTxCode(), TxCodeLocked: o.TxCodeLocked(), EmailSent: o.EmailSent,
			RevocationID: entries[o.ID], RevocationReason: o.RevocationReason, RevokedAt: o.RevokedAt.UTC(), RevokedBy: o.RevokedBy,
			RevocationEmailSent: o.RevocationEmailSent,
		}
	}), nil
}

func (h handlers) answerOffer(c *route.Call, o offer.Offer) error {
	wired, err := h.wireOffers(c, o)
	if err != nil {
		return err
	}
	return c.OK(wired[0])
}

func (h handlers) fetch(c *route.Call) error {
	o, err := h.Offers.Get(c.Ctx, c.Actor, offerID(c))
	if err != nil {
		return err
	}
	return h.answerOffer(c, o)
}

func (h handlers) list(c *route.Call) error {
	return envelope.List(h.Site, c, func(q filter.Query) ([]credentialOffer, int, error) {
		list, err := h.Offers.Search(c.Ctx, c.Actor, q, base)
		if err != nil {
			return nil, 0, err
		}
		wired, err := h.wireOffers(c, list.Items...)
		return wired, list.Total, err
	})
}

func (h handlers) correlationIDs(c *route.Call) error {
	return c.OK(struct {
		Slugs []string `json:"correlationIds"`
	}{[]string{c.Actor.Org.Slug}})
}

type typeUsage struct {
	Type   string    `json:"credentialType"`
	Latest time.Time `json:"latestCreatedAt"`
}

func (h handlers) typeUsage(c *route.Call) error {
	usage, err := h.Offers.TypeUsage(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return c.OK(slice.Map(usage, func(u offer.Usage) typeUsage { return typeUsage{u.Type, u.Latest.UTC()} }))
}
