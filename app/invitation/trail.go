package invitation

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
)

// trailChunk is how many events Trail holds at a time.
const trailChunk = 1000

// Trail hands over every event of an invitation that Get has returned, in the order they occurred. A poster may have
// hundreds of thousands, so they come in chunks, and no connection waits while one is handled.
func (s *Service) Trail(ctx context.Context, i Invitation, each func([]event.Entry) error) error {
	if i.Status == Expired { // the sweep may not have come by yet
		if _, err := s.expire(ctx, "id = ?", i.ID); err != nil {
			return err
		}
	}
	var ids []int64
	if err := s.DB.NewRaw("SELECT id FROM events WHERE invitation_id = ? ORDER BY at, id", i.ID).Scan(ctx, &ids); err != nil {
		return err
	}
	for chunk := range slices.Chunk(ids, trailChunk) {
		var entries []event.Entry
		if err := event.Select(s.DB, event.Filter{Org: i.Org}, &entries).Where("e.id IN (?)", bun.List(chunk)).Order("e.at", "e.id").Scan(ctx); err != nil {
			return err
		}
		if err := each(entries); err != nil {
			return err
		}
	}
	return nil
}
