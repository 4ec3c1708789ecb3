package presentation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Answer checks a wallet's vp_token. A refusal is kept for the staff to see, and returned.
func (s *Service) Answer(ctx context.Context, slug string, token secret.Token, vpToken []byte) error {
	c, err := s.byToken(ctx, slug, token)
	if err != nil {
		return err
	}
	presented, err := s.verify(ctx, c, vpToken)
	refused := fault.As(err)
	if err == nil {
		err = s.pass(ctx, c, presented)
		if fault.HasCode(err, CodeWrongHolder) { // from a follower, which knows who was asked
			refused = fault.As(err)
		}
	}
	if refused == nil {
		return err
	}
	if err := s.refuse(ctx, c, refused); err != nil {
		return err
	}
	return refused
}

func (s *Service) pass(ctx context.Context, seen Check, presented []Presented) error {
	return s.conclude(ctx, seen, func(tx bun.Tx, c *Check) error {
		c.Status = Passed
		c.Presented = presented
		c.clearRefusal()
		if _, err := tx.NewInsert().Model(&presented).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store the presented credentials: %w", err)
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
				Format: answer.Format, Claims: claims, Person: g.Person, Grant: g, Type: g.Type,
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

// conclude applies an answer to a check that is still open. The row lock lets only one answer use the nonce.
func (s *Service) conclude(ctx context.Context, seen Check, apply func(bun.Tx, *Check) error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		c := seen
		err := tx.QueryRowContext(ctx, "SELECT status, refusals, expires_at FROM presentation_checks WHERE id = ? FOR NO KEY UPDATE", c.ID).
			Scan(&c.Status, &c.Refusals, &c.ExpiresAt)
		if err != nil {
			return fault.IfMissing(fmt.Errorf("lock the check: %w", err), "There is no such request.")
		}
		c.AnsweredAt = s.Now()
		c.derive(c.AnsweredAt)
		if err := c.closed(); err != nil {
			return err
		}
		if err := apply(tx, &c); err != nil {
			return err
		}
		_, err = tx.NewUpdate().Model(&c).WherePK().
			Column("status", "refusals", "refusal_code", "refusal", "refusal_args", "answered_at").Exec(ctx)
		if err != nil {
			return fmt.Errorf("save the answer: %w", err)
		}
		return s.Events.Record(ctx, tx, event.From(c.OrgID, event.ByRecipient), c.answerEvent())
	})
}

// answerEvent is the event for the check's latest answer.
func (c Check) answerEvent() event.Event {
	if c.Status == Passed {
		verified := c.event(Verified)
		verified.Person = c.Presented[0].PersonID
		return verified
	}
	refused := c.event(WasRefused)
	refused.Code = string(c.RefusalCode)
	return refused
}
