package event

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
)

// Follower reacts to events inside the transaction that records them, so that its writes and jobs commit
// with the change or not at all. It never calls the network. It gets at least one event, and all have one source.
type Follower func(ctx context.Context, tx bun.Tx, events []Event) error

// Followers lists, for each type of event, what follows it and in which order.
type Followers map[Type][]Follower

// Log records events, and is how a feature learns of changes in those beneath it.
type Log struct {
	clock     clock.Clock
	followers Followers
}

// NewLog returns a log without followers.
func NewLog(c clock.Clock) *Log { return &Log{clock: c, followers: Followers{}} }

// Follow adds followers, after any that their events already have. It is for wiring, before anything is recorded.
func (l *Log) Follow(followers Followers) {
	for happened, list := range followers {
		l.followers[happened] = append(l.followers[happened], list...)
	}
}

// Record stores one event or many, with their notes, as caused by source. Then it runs their followers,
// for each type in the order in which it first appears. Followers do not learn an event's ID.
func (l *Log) Record(ctx context.Context, tx bun.Tx, source Source, events ...Event) error {
	if len(events) == 0 {
		return nil
	}
	now, correlation := l.clock.Now(), Correlation(ctx)
	var types []Type
	byType := map[Type][]Event{}
	for i := range events {
		e := &events[i]
		e.Source, e.At, e.Correlation = source, now, correlation
		if byType[e.Type] == nil {
			types = append(types, e.Type)
		}
		byType[e.Type] = append(byType[e.Type], *e)
	}
	if err := store(ctx, tx, events); err != nil {
		return err
	}
	for _, happened := range types {
		for _, follow := range l.followers[happened] {
			if err := follow(ctx, tx, byType[happened]); err != nil {
				return fmt.Errorf("after %s: %w", happened, err)
			}
		}
	}
	return nil
}
