package event

import (
	"context"

	"github.com/uptrace/bun"
)

// RecordOnce is Record for an event that each opening of a link would repeat: an invitation, which the caller
// has locked, keeps only its first of that type. An event without an invitation is always stored.
func (l *Log) RecordOnce(ctx context.Context, tx bun.Tx, source Source, e Event) error {
	if e.Invitation != "" {
		repeated, err := tx.NewSelect().Table("events").Where("invitation_id = ? AND type = ?", e.Invitation, e.Type).Exists(ctx)
		if err != nil || repeated {
			return err
		}
	}
	return l.Record(ctx, tx, source, e)
}
