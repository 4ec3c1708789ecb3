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
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

const topicReview mail.Topic = "review"

// maxText bounds a note, a comment or a message.
const maxText = 2000

// Asking is what an improver supplies with a request.
type Asking struct {
	Type     string // its value
	Note     string
	Facts    grant.Facts
	Claims   grant.Claims
	Evidence []upload.Input
	// Keep names evidence that they have sent before, with this request or an earlier one for the type.
	Keep []id.File
	// HolderName is only for a correction.
	HolderName string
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
		g, held, err := s.grants.Current(ctx, tx, p.ID, t.ID)
		switch {
		case err != nil:
			return Request{}, err
		case g.Status == grant.Suspended:
			return Request{}, fault.Conflict("Your %s credential is suspended, so you cannot ask for another.", t.Label)
		case held && !g.Renewable(by.Org, s.Now()):
			return Request{}, alreadyHeld(g)
		}
		return s.file(ctx, tx, by, Request{Person: p, Type: t, Renewal: held}, in)
	})
}

// AskToCorrect files a holder's request to change what one of their grants says. It needs no role.
// in has all that the grant should say, except for the claims that a requester is not asked for.
func (s *Service) AskToCorrect(ctx context.Context, by account.Actor, grantID id.Grant, in Asking) (Request, error) {
	g, err := s.grants.MyGrant(ctx, by, grantID)
	if err != nil {
		return Request{}, err
	}
	if !slices.Contains(grant.Correctable, g.Status) {
		return Request{}, fault.Conflict("A credential that was revoked or renewed cannot be corrected.")
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		p, err := account.LockPerson(ctx, tx, by.Org.ID, by.Person)
		if err != nil {
			return Request{}, err
		}
		return s.file(ctx, tx, by, Request{Person: p, Type: g.Type, Corrects: g.ID}, in)
	})
}

// file stores a new request of a locked person.
func (s *Service) file(ctx context.Context, tx bun.Tx, by account.Actor, r Request, in Asking) (Request, error) {
	r.ID = id.New[id.Request]()
	r.Org, r.PersonID, r.TypeID = r.Person.Org, r.Person.ID, r.Type.ID
	r.Status = Pending
	r.RequestedAt = s.Now()
	files, err := s.fill(ctx, tx, by.Org, &r, in)
	if err != nil {
		return r, err
	}
	_, err = tx.NewInsert().Model(&r).Returning("NULL").Exec(ctx)
	if db.IsUnique(err, "requests_one_pending") {
		return r, fault.Conflict("You have already requested %s, and it is waiting for review.", r.Type.Label)
	}
	if err != nil {
		return r, fmt.Errorf("store request: %w", err)
	}
	if err := s.attach(ctx, tx, &r, files); err != nil {
		return r, err
	}
	if err := s.tellReviewers(ctx, tx, r, r.news(), r.Note); err != nil {
		return r, err
	}
	return r, s.Events.Record(ctx, tx, by.Source(), r.event(Created))
}

// fill checks what was supplied and copies it into a request. It returns all the evidence that the request is to have.
func (s *Service) fill(ctx context.Context, tx bun.Tx, org account.Org, r *Request, in Asking) ([]upload.File, error) {
	kept, err := keptEvidence(ctx, tx, *r, in.Keep)
	if err != nil {
		return nil, err
	}
	var c fault.Check
	r.Note = c.Text("note", "note", in.Note, maxText)
	r.Facts = in.Facts.Check(&c, org.Day(s.Now()))
	asked, rules := r.Type.Claims.Asked(), r.Type
	rules.Evidence = r.EvidenceRule(len(kept))
	if r.Corrects != "" {
		r.HolderName = grant.CheckHolderName(&c, in.HolderName)
		asked = asked.Optional()
		if r.Note == "" {
			c.Add("note", "Say what is wrong.")
		}
	}
	r.Claims = asked.Check(&c, in.Claims)
	files, err := checkEvidence(ctx, &c, rules, kept, in.Evidence)
	if err != nil {
		return nil, err
	}
	if r.Corrects != "" {
		g, err := s.grants.LoadGrant(ctx, tx, r.Org, r.Corrects)
		if err != nil {
			return nil, err
		}
		r.Changes = r.differences(g)
	}
	return files, c.Err()
}

// news is the subject of the mail about a new request.
func (r Request) news() message.Message {
	requester := r.Person.DisplayName()
	switch {
	case r.Corrects != "":
		return message.New("%s asks to correct their %s credential", requester, r.Type.Label)
	case r.Renewal:
		return message.New("%s asks to renew %s", requester, r.Type.Label)
	}
	return message.New("%s requests %s", requester, r.Type.Label)
}

func alreadyHeld(g grant.Grant) error {
	if g.ExpiresAt.IsZero() {
		return fault.Conflict("You already hold %s.", g.Type.Label)
	}
	return fault.Conflict("You already hold %s. You can renew it from %s.", g.Type.Label, g.RenewableFrom())
}

// tellReviewers mails the issuers who cover the type, or the admins if none but the requester does.
func (s *Service) tellReviewers(ctx context.Context, tx bun.Tx, r Request, subject message.Message, note string) error {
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
	news := subject.In(s.Language)
	facts := []mail.Fact{{Label: s.Language.Say("Name"), Value: requester}, {Label: s.Language.Say("Email"), Value: r.Person.Email}}
	if note != "" {
		facts = append(facts, mail.Fact{Label: s.Language.Say("Note"), Value: note})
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
