package invitation

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/db"
)

// takePlace gives someone who has confirmed their address an invitation of their own, under a multi-use
// one that the caller has locked. Someone who comes back gets the same one, and takes no second place.
func (s *Service) takePlace(ctx context.Context, tx bun.Tx, r Redemption, who Address) (own Invitation, err error) {
	shared := r.Invitation
	err = tx.NewSelect().Model(&own).Where("parent_id = ?", shared.ID).
		Where(`lower(email) = lower(?0) OR offer_id IN (
			SELECT o.id FROM offers o JOIN people p ON p.id = o.person_id WHERE p.org_id = ?1 AND lower(p.email) = lower(?0))`, who.Address, shared.Org).
		Order("id DESC").Limit(1).Scan(ctx)
	if err == nil {
		own.applyExpiry(s.Now())
		return own, nil
	}
	if !db.IsMissing(err) {
		return own, fmt.Errorf("look for the person's own invitation: %w", err)
	}
	// As its maker's act, so that the rule against an issuer claiming their own offer holds for a poster too.
	maker := account.Actor{Org: r.Offer.Org, Person: shared.CreatedBy}.Source()
	item := Item{Action: shared.Action, Scope: shared.Scope, Target: shared.Target, Check: shared.Check}
	var terms Terms
	if shared.Action == ReceiveOffer {
		like := r.Offer
		if shared.Details != nil {
			like.Claims = like.Type.Claims.Known(shared.Details.Claims)
		}
		offers := []offer.Offer{{
			Org: like.Org, Type: like.Type, Profile: like.Profile, CollectionID: like.CollectionID, Claims: like.Claims, Names: like.Names,
			W3CTypes: like.W3CTypes, ExpiresAt: like.ExpiresAt, Email: who.Address, RecipientName: who.Name,
			IdentityCheck: cmp.Or(like.IdentityCheck, shared.Check),
		}}
		if err := s.offers.Insert(ctx, tx, maker, offers); err != nil {
			return own, err
		}
		item = offerItem(&offers[0])
		terms.Mail = true // so that they can finish later, on another phone
	}
	item.Recipient = []Address{who}
	item.Context = shared.Context
	item.Origin = shared.Origin
	item.parent = shared.ID
	minted, err := s.mintOne(ctx, tx, maker, item, terms)
	if err != nil {
		return own, err
	}
	return minted.Invitation, s.use(ctx, tx, &shared, Outcome{Type: "invitation", ID: string(minted.ID)})
}
