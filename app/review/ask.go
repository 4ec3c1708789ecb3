package review

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

const topicReview mail.Topic = "review"

// Asking is what an improver supplies with a request.
type Asking struct {
	Type     string // its value
	Note     string
	Claims   grant.Claims
	Evidence []upload.Input
}

// Ask files a request, and mails those who may review it. Someone who holds
// the type may ask only in its last days, as a renewal.
func (s *Service) Ask(ctx context.Context, by account.Actor, in Asking) (Request, error) {
	if err := by.Require(account.Improver); err != nil {
		return Request{}, err
	}
	t, err := s.grants.Type(ctx, by.Org.ID, in.Type)
	if err != nil {
		return Request{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		p, err := account.LockPerson(ctx, tx, by.Org.ID, by.Person)
		if err != nil {
			return Request{}, err
		}
		r := Request{ID: id.New[id.Request](), Org: p.Org, PersonID: p.ID, TypeID: t.ID, Status: Pending, RequestedAt: s.Now(), Person: p, Type: t}
		g, held, err := s.grants.Held(ctx, tx, p.ID, t.ID)
		if err != nil {
			return r, err
		}
		r.Renewal = held
		if held && !g.Renewable(by.Org, s.Now()) {
			return r, alreadyHeld(by.Org, g)
		}
		var c fault.Check
		r.Note = c.Text("note", "note", in.Note, 2000)
		r.Claims = t.Claims.Asked().Check(&c, in.Claims)
		files := checkEvidence(&c, t, in.Evidence)
		if err := c.Err(); err != nil {
			return r, err
		}
		_, err = tx.NewInsert().Model(&r).Returning("NULL").Exec(ctx)
		if db.IsUnique(err, "requests_one_pending") {
			return r, fault.Conflict("You have already requested %s, and it is waiting for review.", t.Label)
		}
		if err != nil {
			return r, fmt.Errorf("store request: %w", err)
		}
		if err := s.attach(ctx, tx, &r, files); err != nil {
			return r, err
		}
		if err := s.tellReviewers(ctx, tx, r); err != nil {
			return r, err
		}
		return r, s.Events.Record(ctx, tx, by.Source(), r.event(Created))
	})
}

func alreadyHeld(org account.Org, g grant.Grant) error {
	if g.ExpiresAt.IsZero() {
		return fault.Conflict("You already hold %s.", g.Type.Label)
	}
	return fault.Conflict("You already hold %s. You can renew it from %s.", g.Type.Label, org.Date(org.EndOfDay(g.ExpiresAt, -grant.RenewalDays)))
}

// tellReviewers mails the issuers who cover the type, or the admins if none but the requester does.
func (s *Service) tellReviewers(ctx context.Context, tx bun.Tx, r Request) error {
	reviewers, err := account.Reachable(ctx, tx, r.Org, account.Issuer, r.TypeID)
	if err != nil {
		return err
	}
	why := s.Language.Say("You get this because you issue %s.", r.Type.Label)
	reviewers = slices.DeleteFunc(reviewers, func(p account.Person) bool { return p.ID == r.PersonID })
	if len(reviewers) == 0 {
		reviewers, err = account.Reachable(ctx, tx, r.Org, account.Admin, "")
		if err != nil {
			return err
		}
		why = s.Language.Say("You get this because you are an admin, and no issuer can review this request.")
	}
	requester := r.Person.DisplayName().In(s.Language)
	news := s.Language.Say("%s requests %s", requester, r.Type.Label)
	if r.Renewal {
		news = s.Language.Say("%s asks to renew %s", requester, r.Type.Label)
	}
	facts := []mail.Fact{{Label: s.Language.Say("Name"), Value: requester}, {Label: s.Language.Say("Email"), Value: r.Person.Email}}
	if r.Note != "" {
		facts = append(facts, mail.Fact{Label: s.Language.Say("Note"), Value: r.Note})
	}
	facts = append(facts, mail.Fact{Label: s.Language.Say("Request id"), Value: string(r.ID)})
	return s.accounts.Write(ctx, tx, r.Org, slice.Map(reviewers, func(reviewer account.Person) mail.Message {
		m := reviewer.Letter(topicReview, mail.Message{
			Ref: string(r.ID), Subject: news, Heading: news, Facts: facts, Footnote: why,
			Button: mail.Button{Label: s.Language.Say("Review the request"), URL: s.Site.URL(address.Request.For(r.ID))},
		})
		m.Person = r.PersonID // it is the requester's details that the message holds
		return m
	})...)
}
