package event

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/db"
)

// Change is a write that goes to Postgres in one prepared statement with its event, which saves a hot path a round trip.
// The event has no note, and its followers do not learn its ID.
type Change struct {
	// With is any WITH queries that SQL needs, each followed by a comma.
	With string
	// SQL returns one row if it changed anything, and otherwise none. Its values are $1, $2 and so on.
	SQL  string
	Args []any
	// Into receives the columns of that row.
	Into []any
}

// with adds the event to the change. Once it has run, outcome hears whether it took effect.
func (c Change) with(e Event, outcome func(changed bool) error) db.Statement {
	n := len(c.Args)
	return db.Statement{
		SQL: fmt.Sprintf(`WITH %s changed AS (%s), recorded AS (
				INSERT INTO events (org_id, type, at, actor_kind, actor_id, person_id, type_id, offer_id, invitation_id, subject_id, code, correlation_id)
				SELECT $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d FROM changed)
			SELECT * FROM changed`, c.With, c.SQL, n+1, n+2, n+3, n+4, n+5, n+6, n+7, n+8, n+9, n+10, n+11, n+12),
		Args: slices.Concat(c.Args, []any{
			e.Org, e.Type, e.At, e.Kind, db.Null(e.Actor), db.Null(e.Person), db.Null(e.CredentialType),
			db.Null(e.Offer), db.Null(e.Invitation), db.Null(e.Subject), db.Null(e.Code), db.Null(e.Correlation),
		}),
		Read: func(rows pgx.Rows) error {
			changed := rows.Next()
			if changed && c.Into != nil {
				if err := rows.Scan(c.Into...); err != nil {
					return err
				}
			}
			return outcome(changed)
		},
	}
}

// RecordChange makes a change and, only if it took effect, stores its event and runs the followers.
// Outside a transaction it starts one only if a follower needs it.
func (l *Log) RecordChange(ctx context.Context, q bun.IDB, source Source, e Event, c Change) (changed bool, err error) {
	if d, ok := q.(*db.DB); ok && l.followed(e) {
		return db.InTx(ctx, d, func(tx bun.Tx) (bool, error) { return l.RecordChange(ctx, tx, source, e, c) })
	}
	e.Source, e.At, e.Correlation = source, l.clock.Now(), Correlation(ctx)
	if err := db.Now(ctx, q, c.with(e, func(took bool) error { changed = took; return nil })); err != nil {
		return false, fmt.Errorf("record %s: %w", e.Type, err)
	}
	if tx, inTx := q.(bun.Tx); changed && inTx {
		return true, l.tell(ctx, tx, []Event{e})
	}
	return changed, nil
}

// Expect is RecordChange for a change that the transaction cannot do without, and so need not wait for.
// If it takes no effect, a later statement or the commit fails with otherwise.
func (l *Log) Expect(ctx context.Context, tx bun.Tx, source Source, e Event, c Change, otherwise error) error {
	e.Source, e.At, e.Correlation = source, l.clock.Now(), Correlation(ctx)
	err := db.Later(ctx, tx, c.with(e, func(changed bool) error {
		if !changed {
			return otherwise
		}
		return nil
	}))
	if err != nil {
		return err
	}
	return l.tell(ctx, tx, []Event{e})
}
