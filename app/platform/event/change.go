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
	// Into receives the columns of that row, in RecordChange.
	Into []any
}

// with adds the event, once for each row that the change returns. The statement ends with result, in which those rows are "changed".
// If the event names no invitation, ofInvitation is the SQL for it.
func (c Change) with(e Event, ofInvitation, result string) db.Statement {
	n := len(c.Args)
	return db.Statement{
		SQL: fmt.Sprintf(`WITH %s changed AS (%s), recorded AS (
				INSERT INTO events (org_id, type, at, actor_kind, actor_id, person_id, type_id, offer_id, invitation_id, subject_id, code, correlation_id)
				SELECT $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, coalesce($%d::uuid, %s), $%d, $%d, $%d FROM changed)
			%s`, c.With, c.SQL, n+1, n+2, n+3, n+4, n+5, n+6, n+7, n+8, n+9, ofInvitation, n+10, n+11, n+12, result),
		Args: slices.Concat(c.Args, []any{
			e.Org, e.Type, e.At, e.Kind, db.Null(e.Actor), db.Null(e.Person), db.Null(e.CredentialType),
			db.Null(e.Offer), db.Null(e.Invitation), db.Null(e.Subject), db.Null(e.Code), db.Null(e.Correlation),
		}),
	}
}

// RecordChange makes a change and, only if it took effect, stores its event and runs the followers.
// Outside a transaction it starts one only if a follower needs it.
func (l *Log) RecordChange(ctx context.Context, q bun.IDB, source Source, e Event, c Change) (changed bool, err error) {
	if d, ok := q.(*db.DB); ok && l.followed(e) {
		return db.InTx(ctx, d, func(tx bun.Tx) (bool, error) { return l.RecordChange(ctx, tx, source, e, c) })
	}
	e.Source, e.At, e.Correlation = source, l.clock.Now(), Correlation(ctx)
	statement := c.with(e, "NULL", "SELECT * FROM changed")
	statement.Read = func(rows pgx.Rows) error {
		if changed = rows.Next(); changed && c.Into != nil {
			return rows.Scan(c.Into...)
		}
		return nil
	}
	if err := db.Now(ctx, q, statement); err != nil {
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
	statement := c.with(e, "NULL", "SELECT unmet() WHERE NOT EXISTS (SELECT FROM changed)")
	statement.Otherwise = func() error { return otherwise }
	if err := db.Later(ctx, tx, statement); err != nil {
		return err
	}
	return l.tell(ctx, tx, []Event{e})
}

// ForInvitations records an event for each invitation whose id a change returns, without waiting. So the event can have no followers.
func (l *Log) ForInvitations(ctx context.Context, tx bun.Tx, source Source, e Event, c Change) error {
	if l.followed(e) {
		return fmt.Errorf("record %s: its followers would not hear of it", e.Type)
	}
	e.Source, e.At, e.Correlation = source, l.clock.Now(), Correlation(ctx)
	return db.Later(ctx, tx, c.with(e, "changed.id", "SELECT"))
}
