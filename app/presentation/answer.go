package presentation

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

// Answer checks a wallet's vp_token. A refusal is kept for the staff to see, and returned.
func (s *Service) Answer(ctx context.Context, slug string, token secret.Token, vpToken []byte) error {
	c, err := s.byToken(ctx, slug, token)
	if err != nil {
		return err
	}
	presented, err := s.verify(ctx, c, vpToken)
	if refused := fault.As(err); refused != nil {
		return cmp.Or(s.refuse(ctx, c, refused), err)
	} else if err != nil {
		return err
	}
	return s.conclude(ctx, c, func(tx bun.Tx, c *Check) error {
		c.Status = Passed
		c.Presented = presented
		c.clearRefusal()
		if _, err := tx.NewInsert().Model(&presented).Returning("NULL").Exec(ctx); err != nil {
			return err
		}
		return s.publish(ctx, tx, *c)
	})
}

// Decline records a wallet's error response: its holder said no, or has nothing that fits.
func (s *Service) Decline(ctx context.Context, slug string, token secret.Token, oauthError string) error {
	c, err := s.byToken(ctx, slug, token)
	if err != nil {
		return err
	}
	reason := fault.Invalid("The wallet could not answer the request.")
	if oauthError == "access_denied" {
		reason = fault.Invalid("The holder declined, or their wallet has no such credential.")
	}
	return s.refuse(ctx, c, reason.WithCode(CodeDeclined))
}

func (s *Service) verify(ctx context.Context, c Check, vpToken []byte) (presented []Presented, err error) {
	keys, err := s.keys.Keys(ctx, c.Org)
	if err != nil {
		return nil, err
	}
	answers, err := c.Query.Verify(vpToken, keys, s.challenge(c), s.Now())
	if err != nil {
		return nil, err
	}
	for _, wanted := range c.Query.Credentials {
		for _, answer := range answers[wanted.ID] {
			g, err := s.verifier.Standing(ctx, c.Org, answer.Status)
			if err != nil {
				return nil, err
			}
			if len(presented) > 0 && presented[0].PersonID != g.PersonID {
				return nil, refusal.New(refusal.WrongCredential, "The credentials belong to different people.")
			}
			// The W3C formats disclose everything, but what was not asked for is not kept.
			claims := grant.Claims{}
			for _, name := range wanted.ClaimNames() {
				if value, disclosed := answer.Claims[name]; disclosed {
					claims[name] = value
				}
			}
			presented = append(presented, Presented{
				Check: c.ID, Position: len(presented), PersonID: g.PersonID, GrantID: g.ID, TypeID: g.TypeID,
				Format: answer.Format, Claims: claims, Person: g.Person, Type: g.Type,
			})
		}
	}
	return presented, nil
}

func (s *Service) refuse(ctx context.Context, seen Check, refused *fault.Error) error {
	return s.conclude(ctx, seen, func(_ bun.Tx, c *Check) error {
		c.Status = Refused
		c.Refusals++
		c.setRefusal(refused)
		return nil
	})
}

// conclude applies an answer to a check that is still open. Its lock is what spends the nonce.
func (s *Service) conclude(ctx context.Context, seen Check, apply func(bun.Tx, *Check) error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		c := seen
		err := tx.QueryRowContext(ctx, "SELECT status, refusals, expires_at FROM presentation_checks WHERE id = ? FOR NO KEY UPDATE", c.ID).
			Scan(&c.Status, &c.Refusals, &c.ExpiresAt)
		c.AnsweredAt = s.Now()
		c.derive(c.AnsweredAt)
		if err := cmp.Or(fault.IfMissing(err, "There is no such request."), c.closed()); err != nil {
			return err
		}
		if err := apply(tx, &c); err != nil {
			return err
		}
		if _, err := tx.NewUpdate().Model(&c).WherePK().Column("status", "refusals", "refusal_code", "refusal", "refusal_args", "answered_at").Exec(ctx); err != nil {
			return err
		}
		e := c.event(WasRefused)
		e.Code = string(c.RefusalCode)
		if c.Status == Passed {
			e.Type, e.Person = Verified, c.Presented[0].PersonID
		}
		return s.Events.Record(ctx, tx, event.From(c.OrgID, event.ByRecipient), e)
	})
}

// Report is a presented credential as other systems are told of it.
type Report struct {
	GrantID        id.Grant       `json:"grantId"`
	CredentialType string         `json:"credentialType"`
	Format         format.Format  `json:"format"`
	Person         webhook.Person `json:"person"`
	Claims         grant.Claims   `json:"claims"`
}

// Reports lists what was presented.
func (c Check) Reports() []Report {
	return slice.Map(c.Presented, func(p Presented) Report {
		return Report{p.GrantID, p.Type.Value, p.Format, webhook.PersonOf(p.Person), p.Claims}
	})
}

func (s *Service) publish(ctx context.Context, tx bun.Tx, c Check) error {
	type data struct {
		ID          CheckID       `json:"id"`
		Invitation  id.Invitation `json:"invitationId,omitempty"`
		Credentials []Report      `json:"credentials"`
	}
	return s.webhooks.Publish(ctx, tx, c.OrgID, webhook.Event{
		Kind: webhook.PresentationVerified, Person: c.Presented[0].PersonID,
		Data: func() (any, error) { return data{c.ID, c.Invitation, c.Reports()}, nil },
	})
}
