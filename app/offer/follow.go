package offer

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// RevokeWithGrants revokes the offers of each grant and of those it renewed. It also revokes the person's unclaimed
// offers of that type, at any address that they have had, through which they could otherwise get it back.
func (s *Service) RevokeWithGrants(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var ended []Offer
	err := tx.NewRaw(`
		UPDATE offers o SET status = 'revoked', revoked_at = found.revoked_at, revoked_by = found.revoked_by,
			revocation_reason = found.revocation_reason, updated_at = found.revoked_at, updated_by = found.revoked_by
		FROM (
			SELECT DISTINCT ON (theirs.id) theirs.id, g.revoked_at, g.revoked_by, g.revocation_reason
			FROM grants g JOIN people p ON p.id = g.person_id, LATERAL (
				SELECT o.id FROM offers o LEFT JOIN grants own ON own.id = o.grant_id
				WHERE o.person_id = p.id AND o.type_id = g.type_id AND (own.status = 'revoked' OR o.grant_id IS NULL AND o.status = 'ready_to_claim')
				UNION ALL
				SELECT o.id FROM (SELECT lower(p.email) UNION SELECT email FROM former_addresses WHERE person_id = p.id) had (address),
					LATERAL (SELECT * FROM offers WHERE lower(email) = had.address AND email IS NOT NULL AND org_id = g.org_id OFFSET 0) o
				WHERE o.type_id = g.type_id AND o.person_id IS NULL AND o.status = 'ready_to_claim'
					AND (NOT o.shares_address OR lower(o.recipient_name) IN (lower(p.name), lower(g.holder_name)))
			) theirs WHERE g.id IN (?)
		) found WHERE o.id = found.id AND o.status <> 'revoked'
		RETURNING o.id, o.person_id, o.type_id, o.grant_id`, bun.List(grant.Subjects(events))).Scan(ctx, &ended)
	if err != nil {
		return fmt.Errorf("revoke the grants' offers: %w", err)
	}
	return s.Events.Record(ctx, tx, events[0].Source, slice.Map(ended, func(o Offer) event.Event { return o.Event(WasRevoked) })...)
}

// CorrectWithGrants makes the offers of corrected grants say what those now say.
func (s *Service) CorrectWithGrants(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var corrected []id.Offer
	err := tx.NewRaw(`UPDATE offers o SET recipient_name = g.holder_name, obtained_on = g.obtained_on, last_day = g.last_day, awarded_by = g.awarded_by,
			number = g.number, claims = g.claims, expires_at = g.expires_at, updated_at = ?
		FROM grants g WHERE g.id IN (?) AND o.grant_id = g.id AND o.status IN ('ready_to_claim', 'claimed') RETURNING o.id`,
		s.Now(), bun.List(grant.Subjects(events))).Scan(ctx, &corrected)
	if err != nil {
		return fmt.Errorf("correct the grants' offers: %w", err)
	}
	return s.reindex(ctx, tx, corrected)
}

// BindToPeople keeps the open offers at someone's old address theirs, so that accepting one does not make a second person.
func (s *Service) BindToPeople(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := tx.ExecContext(ctx, `UPDATE offers o SET person_id = p.id FROM people p JOIN former_addresses old ON old.person_id = p.id
		WHERE p.id IN (?) AND o.org_id = p.org_id AND lower(o.email) = old.email AND o.updated_at <= old.left_at
			AND o.person_id IS NULL AND o.status = 'ready_to_claim' AND (NOT o.shares_address OR lower(o.recipient_name) = lower(p.name))`,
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
	return s.reindex(ctx, tx, moved)
}

// reindex sets the search words of offers that a statement has changed.
func (s *Service) reindex(ctx context.Context, tx bun.Tx, offers []id.Offer) error {
	for _, offerID := range offers {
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
	err := tx.NewRaw(`UPDATE offers SET status = 'expired', updated_at = ? WHERE grant_id IN (?)
		AND status IN ('ready_to_claim', 'claimed') AND collected_at IS NULL RETURNING id, person_id, type_id, grant_id`,
		s.Now(), bun.List(grant.Subjects(events))).Scan(ctx, &ended)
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
