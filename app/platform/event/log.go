package event

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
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
	if err := db.Later(ctx, tx, insert(events)); err != nil {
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

// insert stores events that share their source, time and correlation id. Their ids rise in the order given.
func insert(events []Event) db.Statement {
	column := func(value func(Event) string) []string { return slice.Map(events, value) }
	first := events[0]
	return db.Statement{
		Doing: "record " + string(first.Type),
		SQL: `WITH given AS (
				SELECT nextval('events_id_seq') AS id, *
				FROM unnest($6::text[], $7::text[], $8::text[], $9::text[], $10::text[], $11::text[], $12::text[], $13::text[])
					AS e (type, person, credential_type, offer, invitation, subject, code, note)),
			notes AS (INSERT INTO event_notes (event_id, note) SELECT id, note FROM given WHERE note <> '')
			INSERT INTO events (id, org_id, actor_kind, actor_id, at, correlation_id, type, person_id, type_id, offer_id, invitation_id, subject_id, code)
			SELECT id, $1, $2, $3, $4, $5, type, nullif(person, '')::uuid, nullif(credential_type, '')::uuid, nullif(offer, '')::uuid,
				nullif(invitation, '')::uuid, nullif(subject, '')::uuid, nullif(code, '')
			FROM given`,
		Args: []any{
			first.Org, first.Kind, db.Null(first.Actor), first.At, db.Null(first.Correlation),
			column(func(e Event) string { return string(e.Type) }),
			column(func(e Event) string { return string(e.Person) }),
			column(func(e Event) string { return string(e.CredentialType) }),
			column(func(e Event) string { return string(e.Offer) }),
			column(func(e Event) string { return string(e.Invitation) }),
			column(func(e Event) string { return e.Subject }),
			column(func(e Event) string { return e.Code }),
			column(func(e Event) string { return storable(e.Note) }),
		},
	}
}

// storable drops what Postgres cannot keep in text, since a note may quote another system.
func storable(note string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(note, "\uFFFD"), "\x00", "")
}
