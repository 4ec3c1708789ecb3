package offer

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// RevokeWithGrants revokes the offers of each grant and of those it renewed, and the person's
// unclaimed offers of that type, through which they could otherwise get it back.
func (s *Service) RevokeWithGrants(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		var ended []Offer
		err := tx.NewRaw(`
			UPDATE offers o SET status = 'revoked', revoked_at = g.revoked_at, revoked_by = g.revoked_by,
				revocation_reason = g.revocation_reason, updated_at = g.revoked_at, updated_by = g.revoked_by
			FROM grants g WHERE g.id = ?0 AND o.status <> 'revoked' AND o.id IN (
				SELECT id FROM offers WHERE grant_id IN (SELECT id FROM grants WHERE person_id = ?1 AND type_id = ?2 AND status = 'revoked')
				UNION ALL
				SELECT id FROM offers WHERE person_id = ?1 AND type_id = ?2 AND grant_id IS NULL AND status = 'ready_to_claim'
				UNION ALL
				SELECT id FROM offers WHERE org_id = ?3 AND type_id = ?2 AND grant_id IS NULL AND status = 'ready_to_claim'
					AND lower(email) = (SELECT lower(email) FROM people WHERE id = ?1))
			RETURNING o.id, o.person_id, o.type_id, o.grant_id`, e.Subject, e.Person, e.CredentialType, e.Org).Scan(ctx, &ended)
		if err != nil {
			return fmt.Errorf("revoke the grant's offers: %w", err)
		}
		if err := s.Events.Record(ctx, tx, e.Source, slice.Map(ended, func(o Offer) event.Event { return o.Event(WasRevoked) })...); err != nil {
			return err
		}
	}
	return nil
}

// BindToPeople keeps the open offers at someone's old address theirs, so that a revocation still finds them.
func (s *Service) BindToPeople(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := tx.ExecContext(ctx, `UPDATE offers o SET person_id = p.id FROM people p
		WHERE p.id IN (?) AND o.org_id = p.org_id AND lower(o.email) = lower(p.email) AND o.person_id IS NULL AND o.status = 'ready_to_claim'`,
		bun.List(event.People(events)))
	if err != nil {
		return fmt.Errorf("bind offers to their people: %w", err)
	}
	return nil
}

// UpdateExpectedAddresses has an identity check expect the address that its person has now.
func (s *Service) UpdateExpectedAddresses(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var moved []id.Offer
	err := tx.NewRaw(`UPDATE offers o SET email = p.email FROM people p
		WHERE p.id IN (?) AND o.person_id = p.id AND o.identity_check IS NOT NULL AND o.email <> p.email RETURNING o.id`,
		bun.List(event.People(events))).Scan(ctx, &moved)
	if err != nil {
		return fmt.Errorf("update the addresses that checks expect: %w", err)
	}
	for _, offerID := range moved {
		o, err := s.Load(ctx, tx, offerID)
		if err != nil {
			return err
		}
		o.index()
		if _, err := tx.NewUpdate().Model(&o).Column("search").WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("index the offer: %w", err)
		}
	}
	return nil
}

// LapseWithGrants ends the offers of grants that expired or were superseded, where no wallet has collected them.
func (s *Service) LapseWithGrants(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var ended []Offer
	grants := slice.Map(events, func(e event.Event) string { return e.Subject })
	err := tx.NewRaw(`UPDATE offers SET status = 'expired', updated_at = ? WHERE grant_id IN (?)
		AND status IN ('ready_to_claim', 'claimed') AND collected_at IS NULL RETURNING id, person_id, type_id, grant_id`,
		s.Now(), bun.List(grants)).Scan(ctx, &ended)
	if err != nil {
		return fmt.Errorf("expire the grants' offers: %w", err)
	}
	return s.Events.Record(ctx, tx, events[0].Source, slice.Map(ended, func(o Offer) event.Event { return o.Event(Lapsed) })...)
}

// revocationMailed notes that a mail server has taken news of a revocation, whose Ref is in column.
func revocationMailed(column bun.Ident) func(context.Context, bun.Tx, []mail.Outcome) error {
	return func(ctx context.Context, tx bun.Tx, outcomes []mail.Outcome) error {
		var refs []string
		for _, outcome := range outcomes {
			if outcome.State == mail.Sent {
				refs = append(refs, outcome.Ref)
			}
		}
		if len(refs) == 0 {
			return nil
		}
		_, err := tx.ExecContext(ctx, "UPDATE offers SET revocation_email_sent = true WHERE ? IN (?)", column, bun.List(refs))
		if err != nil {
			return fmt.Errorf("note the revocation mail: %w", err)
		}
		return nil
	}
}

// MarkMailed notes that a mail server has taken the offers' invitations.
func MarkMailed(ctx context.Context, tx bun.Tx, offers []id.Offer) error {
	if len(offers) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE offers SET email_sent = true WHERE id IN (?) AND NOT email_sent", bun.List(offers))
	if err != nil {
		return fmt.Errorf("note the invitation mail: %w", err)
	}
	return nil
}
