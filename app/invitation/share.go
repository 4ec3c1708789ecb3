package invitation

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

var shares = throttle.Rule{
	Name: "share-offers", Limit: 2, Window: time.Minute,
	TooMany: "Too many requests to email offers in a minute: the limit is %d.",
}

// Share mails an invitation for each offer, or for none, and returns the offers. Links sent earlier go on working.
func (s *Service) Share(ctx context.Context, by account.Actor, ids []id.Offer) ([]offer.Offer, error) {
	if err := by.Require(account.Issuer); err != nil {
		return nil, err
	}
	if err := s.Throttle.Take(ctx, shares, string(by.Person)); err != nil {
		return nil, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) ([]offer.Offer, error) {
		offers, err := s.offers.LockAll(ctx, tx, by, ids, offer.Offer.RequireMailable)
		if err != nil {
			return nil, err
		}
		if err := addressToHolders(ctx, tx, offers); err != nil {
			return nil, err
		}
		return offers, s.mailOffers(ctx, tx, by, offers)
	})
}

// addressToHolders addresses each offer that has a holder to where they are now, which may not be where it first went.
func addressToHolders(ctx context.Context, tx bun.Tx, offers []offer.Offer) error {
	var holders []account.Person
	err := tx.NewSelect().Model(&holders).Column("id", "email").
		Where("id IN (SELECT person_id FROM offers WHERE id IN (?)) AND disabled_at IS NULL", bun.List(offer.IDs(offers))).Scan(ctx)
	if err != nil {
		return fmt.Errorf("load the holders' addresses: %w", err)
	}
	addresses := map[id.Person]string{}
	for _, p := range holders {
		addresses[p.ID] = p.Email
	}
	for i, o := range offers {
		if o.PersonID == "" {
			continue
		}
		offers[i].Email = addresses[o.PersonID]
		if offers[i].Email == "" {
			return fault.Invalid("The holder of offer %s has no email address, or their account is disabled.", o.ID)
		}
	}
	return nil
}

// CreateAndShare makes offers and mails those that have an address, as a direct grant does. Share's limit does not apply.
func (s *Service) CreateAndShare(ctx context.Context, by account.Actor, in offer.Making) (offer.Made, error) {
	made, err := s.offers.Prepare(ctx, by, in)
	if err != nil {
		return offer.Made{}, err
	}
	return made, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := s.offers.Store(ctx, tx, by, made); err != nil {
			return err
		}
		return s.mailOffers(ctx, tx, by, offer.Passing(made.Offers, by, offer.Offer.RequireMailable))
	})
}

func (s *Service) mailOffers(ctx context.Context, tx bun.Tx, by account.Actor, offers []offer.Offer) error {
	_, err := s.InviteToOffers(ctx, tx, by.Source(), offers, Terms{Mail: true, Bulk: len(offers) > grant.BulkMail})
	return err
}
