package invitation

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// maxTimeline bounds the timeline of a link that has been opened over and over.
const maxTimeline = 1000

// Timeline returns an invitation's events in the order they occurred, its wallet's steps included.
func (s *Service) Timeline(ctx context.Context, by account.Actor, invitation id.Invitation) ([]event.Entry, error) {
	i, err := s.Get(ctx, by, invitation)
	if err != nil {
		return nil, err
	}
	if err := s.recordExpiry(ctx, i); err != nil {
		return nil, err
	}
	entries, err := event.Find(ctx, s.DB, event.Filter{Org: by.Org.ID, Invitation: i.ID, Limit: maxTimeline})
	if err != nil {
		return nil, err
	}
	slices.Reverse(entries)
	return entries, nil
}

// trailChunk is how many events Trail holds at a time.
const trailChunk = 1000

// Trail hands over every event of an invitation that Get has returned, in the order they occurred. A poster may have
// hundreds of thousands, so they come in chunks, and no connection waits while one is handled.
func (s *Service) Trail(ctx context.Context, i Invitation, each func([]event.Entry) error) error {
	if err := s.recordExpiry(ctx, i); err != nil {
		return err
	}
	var ids []int64
	if err := s.DB.NewRaw("SELECT id FROM events WHERE invitation_id = ? ORDER BY at, id", i.ID).Scan(ctx, &ids); err != nil {
		return fmt.Errorf("list the invitation's events: %w", err)
	}
	for chunk := range slices.Chunk(ids, trailChunk) {
		var entries []event.Entry
		err := event.Select(s.DB, event.Filter{Org: i.Org}, &entries).Where("e.id IN (?)", bun.List(chunk)).Order("e.at", "e.id").Scan(ctx)
		if err != nil {
			return fmt.Errorf("load the invitation's events: %w", err)
		}
		if err := each(entries); err != nil {
			return err
		}
	}
	return nil
}

// recordExpiry gives an expired invitation its last event, if Sweep has not yet.
func (s *Service) recordExpiry(ctx context.Context, i Invitation) error {
	if i.Status != Expired {
		return nil
	}
	_, err := s.expire(ctx, "id = ?", i.ID)
	return err
}
