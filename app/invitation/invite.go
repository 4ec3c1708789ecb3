package invitation

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

const holderLife = time.Hour

// InviteToOffers mints an invitation for each offer. The caller has authorised it, and has made or locked the offers.
func (s *Service) InviteToOffers(ctx context.Context, tx bun.Tx, source event.Source, offers []offer.Offer, terms Terms) ([]Minted, error) {
	items := make([]Item, len(offers))
	for n := range offers {
		items[n] = offerItem(&offers[n])
	}
	return s.Mint(ctx, tx, source, items, terms)
}

func offerItem(o *offer.Offer) Item {
	return Item{Action: ReceiveOffer, Scope: ScopeOffer, Target: string(o.ID), Offer: o}
}

// Create mints one invitation to the target that the item names.
func (s *Service) Create(ctx context.Context, by account.Actor, item Item, terms Terms) (Minted, error) {
	if err := terms.Check(); err != nil {
		return Minted{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Minted, error) {
		item := item
		if err := s.Bind(ctx, tx, by, &item); err != nil {
			return Minted{}, err
		}
		return s.mintOne(ctx, tx, by.Source(), item, terms)
	})
}

func (s *Service) mintOne(ctx context.Context, tx bun.Tx, source event.Source, item Item, terms Terms) (Minted, error) {
	minted, err := s.Mint(ctx, tx, source, []Item{item}, terms)
	if err != nil {
		return Minted{}, err
	}
	return minted[0], nil
}

// ForHolder returns a short-lived invitation with which the actor adds a grant of their own to a wallet.
func (s *Service) ForHolder(ctx context.Context, by account.Actor, grantID id.Grant) (Minted, error) {
	if _, err := s.grants.MyGrant(ctx, by, grantID); err != nil {
		return Minted{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Minted, error) {
		if _, err := account.LockPerson(ctx, tx, by.Org.ID, by.Person); err != nil {
			return Minted{}, err
		}
		g, err := s.grants.LoadGrant(ctx, tx, by.Org.ID, grantID)
		if err != nil {
			return Minted{}, err
		}
		if err := requireActive(g); err != nil {
			return Minted{}, err
		}
		o, err := s.offers.OfGrant(ctx, tx, by, g)
		if err != nil {
			return Minted{}, err
		}
		if err := offer.WaiveTxCode(ctx, tx, &o); err != nil {
			return Minted{}, err
		}
		o.Email = by.Email
		item := offerItem(&o)
		item.forHolder = true
		return s.mintOne(ctx, tx, by.Source(), item, Terms{Life: holderLife})
	})
}

// requireActive refuses a grant that can no longer go into a wallet.
func requireActive(g grant.Grant) error {
	switch g.Status {
	case grant.Revoked:
		return fault.Conflict("This credential is revoked, so it cannot be added to a wallet.")
	case grant.Expired:
		return fault.Conflict("This credential is expired, so it cannot be added to a wallet.")
	case grant.Superseded:
		return fault.Conflict("This credential is superseded, so it cannot be added to a wallet.")
	case grant.Suspended:
		return fault.Conflict("This credential is suspended, so it cannot be added to a wallet.")
	case grant.Active:
		return nil
	}
	return fault.Conflict("This credential is no longer active.")
}
