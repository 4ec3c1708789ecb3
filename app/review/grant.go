package review

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Grant gives a person a type without a request, approving one that is pending. If they
// hold it already, that grant is returned and nothing changes, unless they have asked to renew it.
func (s *Service) Grant(ctx context.Context, by account.Actor, person id.Person, typeValue string, claims grant.Claims) (g grant.Grant, created bool, err error) {
	t, err := s.grants.Issuable(ctx, by, typeValue)
	if err != nil {
		return g, false, err
	}
	g, err = db.InTx(ctx, s.DB, func(tx bun.Tx) (grant.Grant, error) {
		p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return g, err
		}
		if err := by.RefuseSelf(p.ID, ""); err != nil {
			return g, err
		}
		var pending Request
		err = tx.NewSelect().Model(&pending).Where("person_id = ? AND type_id = ? AND status = 'pending'", p.ID, t.ID).Scan(ctx)
		if err != nil && !db.IsMissing(err) {
			return g, fmt.Errorf("load pending request: %w", err)
		}
		current, held, err := s.grants.Held(ctx, tx, p.ID, t.ID)
		if err != nil {
			return current, err
		}
		created = !held || pending.ID != ""
		if !created {
			return current, nil
		}
		g, err := s.grant(ctx, tx, by, grant.Grant{Person: p, Type: t, Source: grant.Direct, Claims: t.Claims.Known(pending.Claims).With(claims)}, nil)
		if err != nil {
			return g, err
		}
		return s.grants.LoadGrant(ctx, tx, g.Org, g.ID)
	})
	return g, created, err
}

// grant stores a grant for a locked person, with its offer and invitation, and mails the link.
func (s *Service) grant(ctx context.Context, tx bun.Tx, by account.Actor, g grant.Grant, lead []string) (grant.Grant, error) {
	if g.Person.Disabled() {
		return g, fault.Conflict("%s is disabled. An admin must enable them before they can be granted anything.", g.Person.DisplayName())
	}
	var c fault.Check
	g.Claims = g.Type.Claims.Check(&c, g.Claims)
	if err := c.Err(); err != nil {
		return g, err
	}
	g.GrantedByID = by.Person
	g.ExpiresAt = g.Type.Expiry(by.Org, s.Now())
	g, err := s.grants.Create(ctx, tx, by.Source(), g)
	if err != nil {
		return g, err
	}
	o, err := s.offers.InsertForGrant(ctx, tx, by, g)
	if err != nil {
		return g, err
	}
	_, err = s.invitations.InviteToOffers(ctx, tx, by.Source(), []offer.Offer{o}, invitation.Terms{Mail: true, Lead: lead})
	return g, err
}
