package event_test

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

var (
	opened = event.Define("sample.opened", "Sample opened")
	closed = event.Define("sample.closed", "Sample closed")
)

type trail struct {
	*event.Log
	t      *testing.T
	db     *db.DB
	source event.Source
}

func newTrail(t *testing.T) trail {
	t.Parallel()
	return trail{event.NewLog(&clock.Shifted{}), t, dbtest.New(t), event.From(id.New[id.Org](), event.BySystem)}
}

func (tr trail) record(events ...event.Event) error {
	ctx := event.WithCorrelation(tr.t.Context(), "request-1")
	return db.Do(ctx, tr.db, func(tx bun.Tx) error { return tr.Record(ctx, tx, tr.source, events...) })
}

func (tr trail) find(f event.Filter) []event.Entry {
	f.Org, f.OldestFirst, f.Limit = tr.source.Org, true, 10_000
	entries, err := event.Find(tr.t.Context(), tr.db, f)
	require.NoError(tr.t, err)
	return entries
}

func TestAnEventKeepsEveryFieldAndItsNote(t *testing.T) {
	tr := newTrail(t)
	tr.source.Kind, tr.source.Actor = event.ByPerson, id.New[id.Person]()
	whole := event.Event{
		Type: opened, Person: id.New[id.Person](), CredentialType: id.New[id.Type](), Offer: id.New[id.Offer](),
		Invitation: id.New[id.Invitation](), Subject: id.New[string](), Code: "a_code", Note: `It's "quoted", {braced} and \ escaped`,
	}
	require.NoError(t, tr.record(whole))
	require.NoError(t, tr.record(event.Event{Type: closed, Note: "bad\x00 \xff"}))
	require.NoError(t, tr.record(whole, whole)) // the bulk form

	stored := tr.find(event.Filter{})
	require.Len(t, stored, 4)
	for _, e := range []event.Entry{stored[0], stored[2], stored[3]} {
		whole.ID, whole.Source, whole.At, whole.Correlation = e.ID, tr.source, e.At, "request-1"
		require.Equal(t, whole, e.Event)
	}
	require.WithinDuration(t, time.Now(), whole.At, time.Minute)
	require.Equal(t, "bad \uFFFD", stored[1].Note)
	require.Empty(t, stored[1].Person)
}

func TestManyEventsKeepTheirOrderAndEachItsOwnNote(t *testing.T) {
	tr := newTrail(t)
	events := make([]event.Event, 3000)
	for i := range events {
		events[i] = event.Event{Type: opened, Code: strconv.Itoa(i)}
		if i%3 == 0 {
			events[i].Note = "note " + events[i].Code
		}
	}
	require.NoError(t, tr.record(events...))
	summary := func(e event.Event) string { return e.Code + "/" + e.Note }
	require.Equal(t, slice.Map(events, summary), slice.Map(tr.find(event.Filter{}), func(e event.Entry) string { return summary(e.Event) }))
}

func TestFollowersRunInOrderAndSeeWhatWasRecorded(t *testing.T) {
	tr := newTrail(t)
	var heard []string
	listen := func(name string) event.Follower {
		return func(ctx context.Context, tx bun.Tx, events []event.Event) error {
			stored, err := tx.NewSelect().Table("events").Count(ctx)
			heard = append(heard, fmt.Sprintf("%s: %d %s of %d", name, len(events), events[0].Type, stored))
			return err
		}
	}
	tr.Follow(event.Followers{opened: {listen("first"), listen("second")}, closed: {listen("third")}})
	tr.Follow(event.Followers{opened: {listen("added")}})
	require.NoError(t, tr.record(event.Event{Type: opened}, event.Event{Type: closed}, event.Event{Type: opened}))
	require.Equal(t, []string{
		"first: 2 sample.opened of 3", "second: 2 sample.opened of 3", "added: 2 sample.opened of 3", "third: 1 sample.closed of 3",
	}, heard)

	heard = nil
	require.NoError(t, tr.record())
	require.Empty(t, heard)
}

func TestAFollowersFailureUndoesTheEvent(t *testing.T) {
	tr := newTrail(t)
	failure := errors.New("no")
	tr.Follow(event.Followers{opened: {func(context.Context, bun.Tx, []event.Event) error { return failure }}})
	err := tr.record(event.Event{Type: opened, Note: "a note"})
	require.ErrorIs(t, err, failure)
	require.ErrorContains(t, err, "after sample.opened")
	require.Empty(t, tr.find(event.Filter{}))
}

func TestTheTrailCannotBeChanged(t *testing.T) {
	tr := newTrail(t)
	require.NoError(t, tr.record(event.Event{Type: opened}))
	for _, change := range []string{"UPDATE events SET code = 'x'", "DELETE FROM events", "TRUNCATE events"} {
		_, err := tr.db.Exec(change)
		require.Error(t, err, change)
	}
	require.Len(t, tr.find(event.Filter{}), 1)
}

func TestFiltersNarrowTheTrail(t *testing.T) {
	tr := newTrail(t)
	ada, link := id.New[id.Person](), id.New[id.Invitation]()
	require.NoError(t, tr.record(event.Event{Type: opened, Person: ada, Code: "a"}, event.Event{Type: closed, Invitation: link, Code: "b"}))
	for want, f := range map[string]event.Filter{
		"a": {Involving: []id.Person{ada}}, "b": {Types: []event.Type{closed}, Invitation: link},
		"": {Involving: []id.Person{}}, "ab": {Until: time.Now().Add(time.Hour)},
	} {
		require.Equal(t, want, strings.Join(slice.Map(tr.find(f), func(e event.Entry) string { return e.Code }), ""))
	}
	require.NoError(t, db.Do(t.Context(), tr.db, func(tx bun.Tx) error {
		for happened, want := range map[event.Type]bool{opened: false, closed: true} {
			got, err := event.Happened(t.Context(), tx, link, happened)
			require.NoError(t, err)
			require.Equal(t, want, got, happened)
		}
		return nil
	}))
}
