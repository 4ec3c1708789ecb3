package invitation

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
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
		o, err := s.offerForPlace(ctx, tx, maker, r, who)
		if err != nil {
			return own, err
		}
		item = offerItem(&o)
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

// offerForPlace makes someone their own offer, like that of a multi-use invitation. Nobody on the staff has
// chosen them, so it is refused to anyone whose credential is suspended or was revoked.
func (s *Service) offerForPlace(ctx context.Context, tx bun.Tx, maker event.Source, r Redemption, who Address) (offer.Offer, error) {
	like := r.Offer
	o := offer.Offer{
		Org: like.Org, Type: like.Type, Profile: like.Profile, CollectionID: like.CollectionID, Facts: like.Facts, Claims: like.Claims, Names: like.Names,
		W3CTypes: like.W3CTypes, ExpiresAt: like.ExpiresAt, Email: who.Address, IdentityCheck: cmp.Or(like.IdentityCheck, r.Invitation.Check), Blanket: true,
	}
	if details := r.Invitation.Details; details != nil {
		o.Claims = like.Type.Claims.Known(details.Claims)
		o.Facts = details.Facts
		o.ExpiresAt = o.LastDay.End(o.Org.Location())
	}
	if o.LastDay != "" && o.LastDay < o.Org.Day(s.Now()) {
		return o, fault.Conflict("This credential is expired.")
	}
	if err := s.offers.RequireUnbarred(ctx, tx, o); err != nil {
		return o, err
	}
	// Staff have seen the name of someone whom the organisation knows, and not what was typed here.
	known, err := account.LoadPersonByEmail(ctx, tx, o.Org.ID, who.Address)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return o, err
	}
	o.RecipientName = cmp.Or(known.Name, who.Name)
	offers := []offer.Offer{o}
	err = s.offers.Insert(ctx, tx, maker, offers)
	return offers[0], err
}
