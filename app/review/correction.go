package review

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// differences names the facts and claims in which a request for a correction differs from its grant.
func (r Request) differences(g grant.Grant) (fields []string) {
	for field, differs := range map[string]bool{
		grant.HolderNameField: r.HolderName != g.HolderName,
		grant.ObtainedOnField: r.ObtainedOn != g.ObtainedOn,
		grant.LastDayField:    r.LastDay != g.LastDay,
		grant.AwardedByField:  r.AwardedBy != g.AwardedBy,
		grant.NumberField:     r.Number != g.Number,
	} {
		if differs {
			fields = append(fields, field)
		}
	}
	for name, value := range r.Claims {
		if !grant.SameValue(value, g.Claims[name]) {
			fields = append(fields, "claims."+name)
		}
	}
	return fields
}

// FollowCorrections keeps a pending request for a correction from undoing another: what its maker left alone takes the grant's new value.
func FollowCorrections(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := tx.ExecContext(ctx, `UPDATE requests r SET revision = revision + 1,
			holder_name = CASE WHEN 'holder_name' = ANY (changes) THEN r.holder_name ELSE g.holder_name END,
			obtained_on = CASE WHEN 'obtained_on' = ANY (changes) THEN r.obtained_on ELSE g.obtained_on END,
			last_day = CASE WHEN 'last_day' = ANY (changes) THEN r.last_day ELSE g.last_day END,
			awarded_by = CASE WHEN 'awarded_by' = ANY (changes) THEN r.awarded_by ELSE g.awarded_by END,
			number = CASE WHEN 'number' = ANY (changes) THEN r.number ELSE g.number END,
			claims = (SELECT coalesce(jsonb_object_agg(key, CASE WHEN 'claims.' || key = ANY (changes) THEN value ELSE g.claims->key END), '{}')
				FROM jsonb_each(r.claims) WHERE 'claims.' || key = ANY (changes) OR g.claims->key IS NOT NULL)
		FROM grants g WHERE g.id IN (?) AND r.corrects_id = g.id AND r.person_id = g.person_id AND r.status = 'pending'`, bun.List(grant.Subjects(events)))
	if err != nil {
		return fmt.Errorf("bring requests for corrections up to date: %w", err)
	}
	return nil
}

// CloseCorrections denies the pending requests to correct grants that were revoked or renewed, since nobody could approve them.
func (s *Service) CloseCorrections(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var closed []Request
	err := tx.NewRaw(`UPDATE requests SET status = 'denied', resolved_at = ?, waiting_on_requester = false
		WHERE person_id IN (?) AND status = 'pending' AND corrects_id IN (?) RETURNING id, person_id, type_id, status`,
		s.Now(), bun.List(event.People(events)), bun.List(grant.Subjects(events))).Scan(ctx, &closed)
	if err != nil {
		return fmt.Errorf("close requests for corrections: %w", err)
	}
	return s.Events.Record(ctx, tx, events[0].Source, slice.Map(closed, Request.decided)...)
}
