package invitation

import (
	"context"
	"fmt"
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

// InviteHolders mails people a link to each credential of theirs that counts and that the actor may issue. It passes over
// those that are in a wallet or have a live link, and returns how many it mailed. The caller has authorised an issuer.
func (s *Service) InviteHolders(ctx context.Context, tx bun.Tx, by account.Actor, people []id.Person) (int, error) {
	if len(people) == 0 {
		return 0, nil
	}
	if err := account.LockPeople(ctx, tx, people); err != nil {
		return 0, err
	}
	var uncollected []id.Grant
	err := tx.NewSelect().TableExpr("grants g JOIN people p ON p.id = g.person_id").ColumnExpr("g.id").Apply(grant.CountingAt(s.Now())).
		Where("g.org_id = ? AND g.person_id IN (?) AND p.email IS NOT NULL AND p.disabled_at IS NULL", by.Org.ID, bun.List(people)).
		Where(`NOT EXISTS (SELECT FROM offers o WHERE o.grant_id = g.id AND (o.collected_at IS NOT NULL
			OR EXISTS (SELECT FROM invitations WHERE offer_id = o.id AND NOT for_holder AND status IN (?) AND expires_at > ?)))`, bun.List(liveStatuses), s.Now()).
		Scan(ctx, &uncollected)
	if err != nil {
		return 0, fmt.Errorf("find what people have yet to collect: %w", err)
	}
	grants, err := s.grants.LoadAll(ctx, tx, by.Org.ID, uncollected)
	if err != nil {
		return 0, err
	}
	var offers []offer.Offer
	for _, g := range grant.Passing(grants, by, grant.Grant.RequireIssuer) {
		o, err := s.offers.OfGrant(ctx, tx, by, g)
		if err != nil {
			return 0, err
		}
		o.Email = g.Person.Email
		offers = append(offers, o)
	}
	_, err = s.InviteToOffers(ctx, tx, by.Source(), offers, Terms{Mail: true, Bulk: true})
	return len(offers), err
}

// MaxHolders is how many people one call of InviteToCollect takes.
const MaxHolders = 1000

// InviteToCollect is InviteHolders for people whom an issuer has chosen.
func (s *Service) InviteToCollect(ctx context.Context, by account.Actor, people []id.Person) (int, error) {
	if err := by.Require(account.Issuer); err != nil {
		return 0, err
	}
	if len(people) > MaxHolders {
		return 0, fault.OverLimit("Invite at most 1,000 people at a time.")
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (int, error) { return s.InviteHolders(ctx, tx, by, people) })
}
