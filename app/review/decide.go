package review

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

// Decision is an issuer's answer to a request.
type Decision struct {
	Status  Status
	Comment string
	Claims  grant.Claims // corrections and additions to those the requester gave
}

// Decide closes a pending request. Of two issuers who decide at once, one gets a conflict.
func (s *Service) Decide(ctx context.Context, by account.Actor, request id.Request, d Decision) (Request, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Request{}, err
	}
	var c fault.Check
	d.Comment = c.Text("comment", "comment", d.Comment, 2000)
	if d.Status != Approved && d.Status != Denied {
		c.Add("decision", "The decision must be approved or denied.")
	}
	if err := c.Err(); err != nil {
		return Request{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Request, error) {
		r, err := lockRequest(ctx, tx, by, request)
		if err != nil {
			return r, err
		}
		if _, err := tx.ExecContext(ctx, "UPDATE requests SET comment = ? WHERE id = ?", d.Comment, r.ID); err != nil {
			return r, fmt.Errorf("store comment: %w", err)
		}
		r.Comment = d.Comment
		if d.Status == Approved {
			err = s.approve(ctx, tx, by, r, d.Claims)
		} else {
			err = s.deny(ctx, tx, by, r)
		}
		if err != nil {
			return r, err
		}
		return LoadRequest(ctx, tx, r.Org, r.ID)
	})
}

// lockRequest returns a pending request that the actor may decide. The requester's row is the lock.
func lockRequest(ctx context.Context, tx bun.Tx, by account.Actor, request id.Request) (Request, error) {
	r, err := LoadRequest(ctx, tx, by.Org.ID, request)
	if err != nil {
		return r, err
	}
	if err := r.Type.RequireIssuer(by); err != nil {
		return r, err
	}
	if err := by.RefuseSelf(r.PersonID, ""); err != nil {
		return r, err
	}
	if _, err := account.LockPerson(ctx, tx, r.Org, r.PersonID); err != nil {
		return r, err
	}
	r, err = LoadRequest(ctx, tx, r.Org, r.ID)
	if err != nil {
		return r, err
	}
	switch r.Status {
	case Approved:
		return r, fault.Conflict("This request has already been approved.")
	case Denied:
		return r, fault.Conflict("This request has already been denied.")
	case Pending:
	}
	return r, nil
}

// approve makes the grant. ApproveGranted, which follows that event, closes the request.
func (s *Service) approve(ctx context.Context, tx bun.Tx, by account.Actor, r Request, corrections grant.Claims) error {
	lead := []string{s.Language.Say("Your request for %s has been approved.", r.Type.Label)}
	if r.Comment != "" {
		lead = append(lead, s.Language.Say("The issuer wrote: %s", r.Comment))
	}
	g := grant.Grant{Person: r.Person, Type: r.Type, Source: grant.FromRequest, Claims: r.Type.Claims.Known(r.Claims).With(corrections)}
	_, err := s.grant(ctx, tx, by, g, lead)
	return err
}

func (s *Service) deny(ctx context.Context, tx bun.Tx, by account.Actor, r Request) error {
	r.Status = Denied
	r.ResolvedAt = s.Now()
	r.ResolvedByID = by.Person
	if _, err := tx.NewUpdate().Model(&r).WherePK().Column("status", "resolved_at", "resolved_by").Exec(ctx); err != nil {
		return fmt.Errorf("deny request: %w", err)
	}
	if err := s.Events.Record(ctx, tx, by.Source(), r.decided()); err != nil {
		return err
	}
	if r.Person.Email == "" {
		return nil
	}
	news := s.Language.Say("Your request for %s was not approved", r.Type.Label)
	m := mail.Message{
		Ref: string(r.ID), Subject: news, Heading: news,
		Paragraphs: []string{s.Language.Say("You can ask again whenever you are ready.")},
		Button:     mail.Button{Label: s.Language.Say("See your requests"), URL: s.Site.URL(address.MyRequests)},
	}
	if r.Comment != "" {
		m.Paragraphs = append([]string{s.Language.Say("The issuer wrote: %s", r.Comment)}, m.Paragraphs...)
	}
	return s.accounts.Write(ctx, tx, r.Org, r.Person.Letter(topicReview, m))
}

// MaxAtOnce is the most requests that DecideMany takes.
const MaxAtOnce = 200

// Skipped is a request that DecideMany left as it was.
type Skipped struct {
	Request id.Request
	Reason  message.Message
}

// DecideMany gives several requests the same answer. Each stands alone: one that cannot be decided is skipped, with its reason.
func (s *Service) DecideMany(ctx context.Context, by account.Actor, requests []id.Request, status Status, comment string) (decided int, skipped []Skipped, err error) {
	var c fault.Check
	c.Text("comment", "comment", comment, 2000)
	if err := c.Err(); err != nil {
		return 0, nil, err
	}
	if len(requests) > MaxAtOnce {
		return 0, nil, fault.OverLimit("Decide at most %d requests at once.", MaxAtOnce)
	}
	for _, request := range requests {
		_, err := s.Decide(ctx, by, request, Decision{Status: status, Comment: comment})
		refusal := fault.As(err)
		switch {
		case err == nil:
			decided++
		case refusal != nil:
			skipped = append(skipped, Skipped{Request: request, Reason: refusal.Message})
		default:
			return decided, skipped, err
		}
	}
	return decided, skipped, nil
}
