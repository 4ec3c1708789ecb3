package grant

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Import stores grants as they stood in another record, in any status, and mails nobody. The caller has locked their
// holders and filled in each grant. One that Renews another takes its place.
func (s *Service) Import(ctx context.Context, tx bun.Tx, source event.Source, grants []Grant) error {
	if len(grants) == 0 {
		return nil
	}
	column := func(value func(Grant) string) []string { return slice.Map(grants, value) }
	renewed := column(func(g Grant) string { return string(g.Renews) })
	events, err := s.endRenewed(ctx, tx, slices.DeleteFunc(slices.Clone(renewed), func(old string) bool { return old == "" }))
	if err != nil {
		return err
	}
	claims := make([]string, len(grants))
	for i, g := range grants {
		encoded, err := json.Marshal(g.Claims.With(nil))
		if err != nil {
			return fmt.Errorf("encode claims: %w", err)
		}
		claims[i] = string(encoded)
		events = append(events, g.Event(Imported))
	}
	err = db.Later(ctx, tx, db.Statement{
		Doing: "store imported grants",
		SQL: `INSERT INTO grants (id, org_id, person_id, type_id, profile_id, status, source, claims, renews_id, granted_by, granted_at, expires_at,
				holder_name, obtained_on, last_day, awarded_by, number, suspended_at, revoked_at, revocation_reason)
			SELECT id::uuid, $1, person::uuid, type::uuid, profile::uuid, status, 'import', claims::jsonb, nullif(renews, '')::uuid, $2, $3, expires,
				name, obtained::date, nullif(last, '')::date, body, number,
				CASE WHEN status = 'suspended' THEN $3::timestamptz END, CASE WHEN status = 'revoked' THEN $3::timestamptz END, ''
			FROM unnest($4::text[], $5::text[], $6::text[], $7::text[], $8::text[], $9::text[], $10::text[], $11::timestamptz[],
				$12::text[], $13::text[], $14::text[], $15::text[], $16::text[])
				AS given (id, person, type, profile, status, claims, renews, expires, name, obtained, last, body, number)`,
		Args: []any{
			source.Org, db.Null(source.Actor), s.Now(),
			column(func(g Grant) string { return string(g.ID) }), column(func(g Grant) string { return string(g.PersonID) }),
			column(func(g Grant) string { return string(g.TypeID) }), column(func(g Grant) string { return string(g.ProfileID) }),
			column(func(g Grant) string { return string(g.Status) }), claims, renewed,
			slice.Map(grants, func(g Grant) zeronull.Timestamptz { return zeronull.Timestamptz(g.ExpiresAt) }),
			column(func(g Grant) string { return g.HolderName }), column(func(g Grant) string { return string(g.ObtainedOn) }),
			column(func(g Grant) string { return string(g.LastDay) }), column(func(g Grant) string { return g.AwardedBy }),
			column(func(g Grant) string { return g.Number }),
		},
	})
	if err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, events...)
}

// endRenewed makes room for renewals, and returns the events to record once those are stored.
func (s *Service) endRenewed(ctx context.Context, tx bun.Tx, renewed []string) ([]event.Event, error) {
	if len(renewed) == 0 {
		return nil, nil
	}
	var ended []Grant
	err := tx.NewRaw(`UPDATE grants SET status = CASE WHEN expires_at <= ? THEN 'expired' ELSE 'superseded' END
		WHERE id IN (?) AND status = 'active' RETURNING id, person_id, type_id, status`, s.Now(), bun.List(renewed)).Scan(ctx, &ended)
	if err != nil {
		return nil, fmt.Errorf("end the grants that are renewed: %w", err)
	}
	return slice.Map(ended, func(g Grant) event.Event {
		if g.Status == Expired {
			return g.Event(HasExpired)
		}
		return g.Event(WasSuperseded)
	}), nil
}

// Withdraw deletes imported grants that nobody has acted on, and gives those that they renewed their places back.
// It is the one way in which a grant is deleted: a revocation would bar its holder from the type. The caller has locked the holders.
func (s *Service) Withdraw(ctx context.Context, tx bun.Tx, source event.Source, grants []id.Grant) error {
	if len(grants) == 0 {
		return nil
	}
	// They are revoked first, so that those who follow the event see a grant that has ended.
	var ended []Grant
	err := tx.NewRaw("UPDATE grants SET status = 'revoked', revoked_at = ?, revocation_reason = 'The import was withdrawn.', "+noSuspension+
		" WHERE id IN (?) AND source = 'import' RETURNING id, person_id, type_id", s.Now(), bun.List(grants)).Scan(ctx, &ended)
	if err != nil {
		return fmt.Errorf("end imported grants: %w", err)
	}
	_, err = tx.ExecContext(ctx, "UPDATE grants SET status = 'active' WHERE status = 'superseded' AND id IN (SELECT renews_id FROM grants WHERE id IN (?))", bun.List(grants))
	if err != nil {
		return fmt.Errorf("bring back renewed grants: %w", err)
	}
	if err := s.Events.Record(ctx, tx, source, slice.Map(ended, func(g Grant) event.Event { return g.Event(Withdrawn) })...); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "DELETE FROM grants WHERE id IN (?) AND source = 'import'", bun.List(grants)); err != nil {
		return fmt.Errorf("delete imported grants: %w", err)
	}
	return nil
}
