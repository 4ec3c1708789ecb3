package event

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/db"
)

// Change is a write that goes to Postgres in one prepared statement with its event, which saves a hot path a round trip.
type Change struct {
	// With is any WITH queries that SQL needs, each followed by a comma.
	With string
	// SQL returns one row if it changed anything, and otherwise none. Its values are $1, $2 and so on.
	SQL  string
	Args []any
	// Into receives the columns of that row.
	Into []any
}

// RecordChange makes a change and, only if it took effect, stores its event and runs the followers.
// The event has no note. Outside a transaction it starts one only if a follower needs it.
func (l *Log) RecordChange(ctx context.Context, q bun.IDB, source Source, e Event, c Change) (changed bool, err error) {
	tx, inTx := q.(bun.Tx)
	if d, ok := q.(*db.DB); ok && l.followed(e) {
		return db.InTx(ctx, d, func(tx bun.Tx) (bool, error) { return l.RecordChange(ctx, tx, source, e, c) })
	} else if !ok && !inTx {
		return false, fmt.Errorf("record %s: a %T is neither the database nor a transaction", e.Type, q)
	}
	e.Source, e.At, e.Correlation = source, l.clock.Now(), Correlation(ctx)
	n := len(c.Args)
	statement := fmt.Sprintf(`WITH %s changed AS (%s), recorded AS (
			INSERT INTO events (org_id, type, at, actor_kind, actor_id, person_id, type_id, offer_id, invitation_id, subject_id, code, correlation_id)
			SELECT $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d, $%d FROM changed RETURNING id)
		SELECT recorded.id, changed.* FROM recorded, changed`, c.With, c.SQL, n+1, n+2, n+3, n+4, n+5, n+6, n+7, n+8, n+9, n+10, n+11, n+12)
	args := slices.Concat(c.Args, []any{
		e.Org, e.Type, e.At, e.Kind, db.Null(e.Actor), db.Null(e.Person), db.Null(e.CredentialType),
		db.Null(e.Offer), db.Null(e.Invitation), db.Null(e.Subject), db.Null(e.Code), db.Null(e.Correlation),
	})
	if c.Into == nil {
		c.Into = []any{new(any)}
	}
	err = db.Bound(q, args...).QueryRowContext(ctx, statement).Scan(append([]any{&e.ID}, c.Into...)...)
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil
	} else if err != nil {
		return false, fmt.Errorf("record %s: %w", e.Type, err)
	}
	return true, l.tell(ctx, tx, []Event{e})
}
