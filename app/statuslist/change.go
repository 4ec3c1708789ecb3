package statuslist

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Revoke ends every copy of the grants, for good.
func Revoke(ctx context.Context, tx bun.Tx, grants []id.Grant) error {
	return change(ctx, tx, grants, "revoked = true, suspended = false", "true")
}

// Suspend makes the grants' copies read as suspended, and revokes those of a format that cannot say so.
func Suspend(ctx context.Context, tx bun.Tx, grants []id.Grant) error {
	suspendable := slices.DeleteFunc(slices.Clone(format.All), func(f format.Format) bool { return !f.Traits().Suspendable })
	return change(ctx, tx, grants, "suspended = l.format IN (?1), revoked = l.format NOT IN (?1)", "true", bun.List(suspendable))
}

// Reinstate makes the grants' suspended copies valid again.
func Reinstate(ctx context.Context, tx bun.Tx, grants []id.Grant) error {
	return change(ctx, tx, grants, "suspended = false", "e.suspended")
}

// change updates those of the grants' entries that meet a condition, and raises the versions of their lists.
// It never touches a revoked one.
func change(ctx context.Context, tx bun.Tx, grants []id.Grant, set, condition string, args ...any) error {
	if len(grants) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `
		WITH changed AS (UPDATE status_entries e SET `+set+` FROM status_lists l
			WHERE l.id = e.list_id AND e.grant_id IN (?0) AND NOT e.revoked AND `+condition+` RETURNING e.list_id)
		UPDATE status_lists SET version = version + 1 WHERE id IN (SELECT list_id FROM changed)`, append([]any{bun.List(grants)}, args...)...)
	if err != nil {
		return fmt.Errorf("change the status entries: %w", err)
	}
	return nil
}
