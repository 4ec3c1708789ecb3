package review

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Giving is what an issuer says that a grant is to say. Any of it may be left out.
type Giving struct {
	HolderName string // the person's own, if empty
	Facts      grant.Facts
	Claims     grant.Claims // corrections and additions to any that a request gave
	Quiet      bool         // the holder is not mailed
}

// Grant gives a person a type without a request, approving one that is pending. If they hold it already, that grant is
// returned and nothing changes, unless they have asked to renew it or the dates given are not those of the one they hold.
func (s *Service) Grant(ctx context.Context, by account.Actor, person id.Person, typeValue string, in Giving) (g grant.Grant, created bool, err error) {
	t, err := s.grants.Issuable(ctx, by, typeValue)
	if err != nil {
		return g, false, err
	}
	g, err = db.InTx(ctx, s.DB, func(tx bun.Tx) (grant.Grant, error) {
		in, today := in, by.Org.Day(s.Now()) // the transaction may run again
		created = false
		p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return g, err
		}
		if err := by.RefuseSelf(p.ID, ""); err != nil {
			return g, err
		}
		var c fault.Check
		in.Facts = in.Facts.Check(&c, today)
		if err := c.Err(); err != nil {
			return g, err
		}
		pending := Request{Type: t}
		err = tx.NewSelect().Model(&pending).Where("person_id = ? AND type_id = ? AND status = 'pending' AND corrects_id IS NULL", p.ID, t.ID).Scan(ctx)
		if err != nil && !db.IsMissing(err) {
			return g, fmt.Errorf("load pending request: %w", err)
		}
		if pending.ID == "" {
			same, found, err := s.alreadyRecorded(ctx, tx, by, p.ID, t, in.Facts)
			if err != nil {
				return same, err
			}
			if found {
				return same, in.requireSaidBy(same)
			}
		}
		created = true
		in.Facts = pending.Confirmed(in.Facts, today)
		in.Claims = t.Claims.Known(pending.Claims).With(in.Claims)
		g, err := s.grant(ctx, tx, by, grant.Grant{Person: p, Type: t, Source: grant.Direct}, in, nil)
		if err != nil {
			return g, err
		}
		return s.grants.LoadGrant(ctx, tx, g.Org, g.ID)
	})
	return g, created, err
}

// alreadyRecorded finds the grant that giving a type with these facts would only repeat: the one that the
// person holds, if the facts have no other dates, or one in their history with the same last day.
func (s *Service) alreadyRecorded(ctx context.Context, tx bun.Tx, by account.Actor, person id.Person, t grant.Type, f grant.Facts) (grant.Grant, bool, error) {
	today := by.Org.Day(s.Now())
	lastDay := t.Complete(f, today).LastDay
	if lastDay != "" && lastDay < today {
		return s.grants.EndedOn(ctx, tx, person, t.ID, lastDay)
	}
	current, held, err := s.grants.Held(ctx, tx, person, t.ID)
	sameDates := cmp.Or(f.ObtainedOn, current.ObtainedOn) == current.ObtainedOn && cmp.Or(f.LastDay, current.LastDay) == current.LastDay
	return current, held && sameDates, err
}

// requireSaidBy refuses to pass an existing grant off as the one asked for, if that would drop something that was given.
func (in Giving) requireSaidBy(g grant.Grant) error {
	same := func(given, has string) bool { return given == "" || given == has }
	if same(strings.TrimSpace(in.HolderName), g.HolderName) && same(in.Facts.AwardedBy, g.AwardedBy) && same(in.Facts.Number, g.Number) {
		return nil
	}
	return fault.Conflict("%s already has %s with these dates, under another name, awarding body or number. Correct that one.", g.Person.DisplayName(), g.Type.Label)
}

// grant stores a grant for a locked person, with its offer, and mails the link to that. One whose last day has passed is only history, and has neither.
func (s *Service) grant(ctx context.Context, tx bun.Tx, by account.Actor, g grant.Grant, in Giving, lead []string) (grant.Grant, error) {
	if g.Person.Disabled() {
		return g, fault.Conflict("%s is disabled. An admin must enable them before they can be granted anything.", g.Person.DisplayName())
	}
	var c fault.Check
	g.HolderName = grant.CheckHolderName(&c, in.HolderName)
	g.Facts = in.Facts.Check(&c, by.Org.Day(s.Now()))
	g.Claims = g.Type.Claims.Check(&c, in.Claims)
	if err := c.Err(); err != nil {
		return g, err
	}
	g.GrantedByID = by.Person
	var err error
	g.Profile, err = account.LoadProfile(ctx, tx, by.Org.ID, "")
	if err != nil {
		return g, err
	}
	g, err = s.grants.Create(ctx, tx, by.Source(), by.Org, g)
	if err != nil {
		return g, err
	}
	if g.Status != grant.Active {
		return g, nil
	}
	o, err := s.offers.InsertForGrant(ctx, tx, by, g)
	if err != nil {
		return g, err
	}
	if in.Quiet {
		return g, nil
	}
	_, err = s.invitations.InviteToOffers(ctx, tx, by.Source(), []offer.Offer{o}, invitation.Terms{Mail: true, Lead: lead})
	return g, err
}
