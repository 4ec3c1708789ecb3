// Package tally keeps figures that take too long to count on each page. A small organisation's are counted afresh, and a large one's by a job.
package tally

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Interval is how often the owner of a Counter should call Recount.
const Interval = 5 * time.Minute

// Counter counts one set of figures, which is stored as the JSON of T.
type Counter[T any] struct {
	platform.Deps
	Name string // which is stored
	// LargeSQL says whether the organisation o is too large to count on each page.
	LargeSQL string
	Count    func(context.Context, id.Org) (T, error)
}

// Figures returns an organisation's, and when they were counted. That time is zero if they are of this moment.
func (c Counter[T]) Figures(ctx context.Context, org id.Org) (figures T, countedAt time.Time, err error) {
	var large bool
	if err := c.DB.NewRaw("SELECT "+c.LargeSQL+" FROM (SELECT ?::uuid AS id) o", org).Scan(ctx, &large); err != nil {
		return figures, countedAt, fmt.Errorf("measure the organisation: %w", err)
	}
	if !large {
		figures, err = c.Count(ctx, org)
		return figures, countedAt, err
	}
	err = c.DB.Pool.QueryRow(ctx, "SELECT figures, counted_at FROM tallies WHERE org_id = $1 AND name = $2 AND counted_at > $3",
		string(org), c.Name, c.Now().Add(-3*Interval)).Scan(&figures, &countedAt)
	if db.IsMissing(err) { // it has only just grown, or the job is behind
		figures, err = c.recount(ctx, org)
	}
	if err != nil {
		return figures, countedAt, fmt.Errorf("load the %s figures: %w", c.Name, err)
	}
	return figures, countedAt, nil
}

func (c Counter[T]) recount(ctx context.Context, org id.Org) (T, error) {
	at := c.Now()
	figures, err := c.Count(ctx, org)
	if err != nil {
		return figures, err
	}
	_, err = c.DB.Pool.Exec(ctx, "INSERT INTO tallies VALUES ($1, $2, $3, $4) ON CONFLICT (org_id, name) DO UPDATE SET figures = $3, counted_at = $4", string(org), c.Name, figures, at)
	if err != nil {
		return figures, fmt.Errorf("store the %s figures: %w", c.Name, err)
	}
	return figures, nil
}

// Recount brings the figures of the large organisations up to date.
func (c Counter[T]) Recount(ctx context.Context) error {
	var orgs []id.Org
	if err := c.DB.NewRaw("SELECT o.id FROM organisations o WHERE "+c.LargeSQL).Scan(ctx, &orgs); err != nil {
		return fmt.Errorf("find large organisations: %w", err)
	}
	for _, org := range orgs {
		if _, err := c.recount(ctx, org); err != nil {
			return err
		}
	}
	return nil
}

// Forget drops all of an organisation's figures, so that whoever made a large change sees figures that include it.
func Forget(ctx context.Context, tx bun.Tx, org id.Org) error {
	return db.Later(ctx, tx, db.Statement{Doing: "forget the organisation's figures", SQL: "DELETE FROM tallies WHERE org_id = $1", Args: []any{org}})
}
