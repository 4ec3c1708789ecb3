package offer

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// topicWithdrawn tells the recipient of an offer that never became a grant. Its Ref is the offer.
const topicWithdrawn mail.Topic = "offer-revoked"

// Revoke ends the offers, all or none, and mails their recipients. For an offer with a grant it is the revocation of that grant.
func (s *Service) Revoke(ctx context.Context, by account.Actor, ids []id.Offer, reason string) ([]Offer, error) {
	var c fault.Check
	reason = grant.CheckReason(&c, "reason", reason)
	if reason == "" {
		c.Add("reason", "Enter the reason for revoking.")
	}
	if err := c.Err(); err != nil {
		return nil, err
	}
	if err := checkCount(len(ids)); err != nil {
		return nil, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) ([]Offer, error) {
		_, err := tx.ExecContext(ctx, `SELECT FROM people WHERE id IN (SELECT person_id FROM offers WHERE org_id = ? AND id IN (?))
			ORDER BY id FOR NO KEY UPDATE`, by.Org.ID, bun.List(ids))
		if err != nil {
			return nil, fault.IfMissing(fmt.Errorf("lock the recipients: %w", err), "There is no such offer.")
		}
		offers, err := s.LockAll(ctx, tx, by, ids, Offer.RequireRevocable)
		if err != nil {
			return nil, err
		}
		if err := s.withdraw(ctx, tx, by, offers, reason); err != nil {
			return nil, err
		}
		var grants []id.Grant
		for _, o := range offers {
			if o.GrantID != "" {
				grants = append(grants, o.GrantID)
			}
		}
		if err := s.grants.RevokeIn(ctx, tx, by, grants, grant.Act{Reason: reason}); err != nil {
			return nil, err
		}
		offers, _, err = s.find(ctx, tx.NewSelect(), by.Org.ID, ids)
		return offers, err
	})
}

// withdraw revokes those of the offers that have no grant. Only recipients who could still have claimed are told.
func (s *Service) withdraw(ctx context.Context, tx bun.Tx, by account.Actor, offers []Offer, reason string) error {
	var ids []id.Offer
	var events []event.Event
	var letters []mail.Message
	now := s.Now()
	for _, o := range offers {
		if o.GrantID != "" {
			continue
		}
		revoked := o.Event(WasRevoked)
		revoked.Note = reason
		o.RevokedAt = now
		o.RevocationReason = reason
		ids = append(ids, o.ID)
		events = append(events, revoked)
		if o.Status == Ready && o.Email != "" {
			letters = append(letters, s.withdrawal(o, len(offers) > grant.BulkMail))
		}
	}
	if len(ids) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `UPDATE offers SET status = 'revoked', revoked_at = ?0, updated_at = ?0, revoked_by = ?1, updated_by = ?1,
		revocation_reason = ?2 WHERE id IN (?3)`, now, bun.NullZero(by.Person), reason, bun.List(ids))
	if err != nil {
		return fmt.Errorf("revoke offers: %w", err)
	}
	if err := s.Events.Record(ctx, tx, by.Source(), events...); err != nil {
		return err
	}
	return s.Mail.Send(ctx, tx, letters...)
}

// withdrawal is the mail about a revoked offer that has no grant.
func (s *Service) withdrawal(o Offer, bulk bool) mail.Message {
	l := s.Language
	news := l.Say("Your %s offer has been revoked", o.Type.Label)
	effect := l.Say("%s has withdrawn its offer of this credential. Any link or QR code that you were given for it no longer works.", o.Profile.Name)
	return mail.Message{
		Org: o.OrgID, Person: o.PersonID, Topic: topicWithdrawn, Ref: string(o.ID), Bulk: bulk,
		To: o.Email, ToName: o.RecipientName, Sender: o.Profile.Sender(s.Site), Subject: news, Heading: news,
		Paragraphs: []string{effect},
		Facts:      grant.RevocationFacts(l, o.Type, o.RecipientName, o.Org.Date(o.RevokedAt), o.RevocationReason),
		Footnote:   l.Say("If you think this is a mistake, contact %s.", o.Profile.Name),
	}
}

var resends = throttle.Rule{
	Name: "revocation-mail", Limit: 5, Window: time.Hour,
	TooMany: "Too many emails about this revocation in an hour: the limit is %d.",
}

// ResendRevocation mails the news of a revocation again, to the address that the holder has now.
func (s *Service) ResendRevocation(ctx context.Context, by account.Actor, offerID id.Offer) error {
	offers, err := s.findAll(ctx, s.DB.NewSelect(), by, []id.Offer{offerID}, Offer.RequireRevoked)
	if err != nil {
		return err
	}
	o := offers[0]
	var g grant.Grant
	if o.GrantID != "" {
		g, err = s.grants.LoadGrant(ctx, s.DB, o.OrgID, o.GrantID)
		if err != nil {
			return err
		}
		o.Email = g.Person.Email
	}
	if o.Email == "" {
		return ErrNoAddress
	}
	if err := s.Throttle.Take(ctx, resends, string(o.ID)); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := s.record(ctx, tx, by, RevocationResent, offers); err != nil {
			return err
		}
		if o.GrantID != "" {
			return s.grants.TellRevoked(ctx, tx, by.Org, g)
		}
		return s.Mail.Send(ctx, tx, s.withdrawal(o, false))
	})
}
