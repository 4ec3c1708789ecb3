package event

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
)

// Follower reacts to events inside the transaction that records them, so that
// its writes and jobs commit with the change or not at all. It never calls the network.
type Follower func(ctx context.Context, tx bun.Tx, events []Event) error

type following struct {
	types  []Type
	where  func(Event) bool
	follow Follower
}

func (f following) wants(e Event) bool { return slices.Contains(f.types, e.Type) && f.where(e) }

// Log records events, and is how a feature learns of changes in those beneath it.
type Log struct {
	clock     clock.Clock
	followers []following
}

// NewLog returns a log without followers.
func NewLog(c clock.Clock) *Log { return &Log{clock: c} }

// Follow registers f for the given types. It is for wiring, before anything is recorded.
func (l *Log) Follow(f Follower, types ...Type) {
	l.FollowWhere(func(Event) bool { return true }, f, types...)
}

// FollowWhere is Follow for a follower that can tell from an event alone when it has nothing to do.
func (l *Log) FollowWhere(where func(Event) bool, f Follower, types ...Type) {
	l.followers = append(l.followers, following{types, where, f})
}

func (l *Log) followed(e Event) bool {
	return slices.ContainsFunc(l.followers, func(f following) bool { return f.wants(e) })
}

type note struct {
	bun.BaseModel `bun:"table:event_notes"`
	Event         int64  `bun:"event_id"`
	Note          string `bun:"note"`
}

// Record stores events as caused by source, then runs their followers.
func (l *Log) Record(ctx context.Context, tx bun.Tx, source Source, events ...Event) error {
	if len(events) == 0 {
		return nil
	}
	now, correlation := l.clock.Now(), Correlation(ctx)
	for i := range events {
		events[i].Source, events[i].At, events[i].Correlation = source, now, correlation
	}
	if _, err := tx.NewInsert().Model(&events).Returning("id").Exec(ctx); err != nil {
		return fmt.Errorf("record %s: %w", events[0].Type, err)
	}
	var notes []note
	for _, e := range events {
		if e.Note != "" {
			notes = append(notes, note{Event: e.ID, Note: e.Note})
		}
	}
	if len(notes) > 0 {
		if _, err := tx.NewInsert().Model(&notes).Exec(ctx); err != nil {
			return fmt.Errorf("record notes: %w", err)
		}
	}
	return l.tell(ctx, tx, events)
}

func (l *Log) tell(ctx context.Context, tx bun.Tx, events []Event) error {
	for _, f := range l.followers {
		var wanted []Event
		for _, e := range events {
			if f.wants(e) {
				wanted = append(wanted, e)
			}
		}
		if len(wanted) == 0 {
			continue
		}
		if err := f.follow(ctx, tx, wanted); err != nil {
			return err
		}
	}
	return nil
}
