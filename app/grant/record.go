package grant

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Record is as much of a grant as says what someone holds. Its status is as stored: ask At.
type Record struct {
	ID       id.Grant
	PersonID id.Person
	TypeID   id.Type
	Standing
	Facts
	RevokedAt        time.Time
	RevocationStands bool
}

// Records reads all the grants of some people, by person. The caller has authorised it.
func Records(ctx context.Context, q bun.IDB, people []id.Person) (map[id.Person][]Record, error) {
	records := map[id.Person][]Record{}
	return records, db.Now(ctx, q, db.Statement{
		Doing: "read what people hold",
		// OFFSET keeps the planner to the index on person_id, also while an import outruns its figures.
		SQL: `SELECT g.id::text, g.person_id::text, g.type_id::text, g.status, g.expires_at, g.suspended_until, g.obtained_on::text,
				coalesce(g.last_day::text, ''), g.awarded_by, g.number, g.revoked_at, ` + RevocationStandsSQL + `
			FROM unnest($1::uuid[]) AS person, LATERAL (SELECT * FROM grants WHERE person_id = person OFFSET 0) g`,
		Args: []any{people},
		Read: func(rows pgx.Rows) error {
			var r Record
			_, err := pgx.ForEachRow(rows, []any{
				&r.ID, &r.PersonID, &r.TypeID, &r.Status, (*zeronull.Timestamptz)(&r.ExpiresAt), (*zeronull.Timestamptz)(&r.SuspendedUntil),
				(*string)(&r.ObtainedOn), (*string)(&r.LastDay), &r.AwardedBy, &r.Number, (*zeronull.Timestamptz)(&r.RevokedAt), &r.RevocationStands,
			}, func() error {
				records[r.PersonID] = append(records[r.PersonID], r)
				return nil
			})
			return err
		},
	})
}
