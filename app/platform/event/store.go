package event

import (
	"context"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// store queues the inserts of events that share their source, time and correlation id. Their ids rise in the order given.
func store(ctx context.Context, tx bun.Tx, events []Event) error {
	if len(events) > 1 {
		return db.Later(ctx, tx, insertMany(events))
	}
	e := events[0]
	if err := db.Later(ctx, tx, insertOne(e)); err != nil {
		return err
	}
	if e.Note == "" {
		return nil
	}
	return db.Later(ctx, tx, db.Statement{
		Doing: "record the note of " + string(e.Type),
		SQL:   "INSERT INTO event_notes (event_id, note) VALUES (currval('events_id_seq'), $1)",
		Args:  []any{storable(e.Note)},
	})
}

const columns = "org_id, actor_kind, actor_id, at, correlation_id, type, person_id, type_id, offer_id, invitation_id, subject_id, code"

func insertOne(e Event) db.Statement {
	return db.Statement{
		Doing: "record " + string(e.Type),
		SQL:   "INSERT INTO events (" + columns + ") VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)",
		Args: []any{
			e.Org, e.Kind, db.Null(e.Actor), e.At, db.Null(e.Correlation), e.Type,
			db.Null(e.Person), db.Null(e.CredentialType), db.Null(e.Offer), db.Null(e.Invitation), db.Null(e.Subject), db.Null(e.Code),
		},
	}
}

func insertMany(events []Event) db.Statement {
	column := func(value func(Event) string) []string { return slice.Map(events, value) }
	first := events[0]
	return db.Statement{
		Doing: "record " + string(first.Type),
		SQL: `WITH given AS (
				SELECT nextval('events_id_seq') AS id, *
				FROM unnest($6::text[], $7::text[], $8::text[], $9::text[], $10::text[], $11::text[], $12::text[], $13::text[])
					AS e (type, person, credential_type, offer, invitation, subject, code, note)),
			notes AS (INSERT INTO event_notes (event_id, note) SELECT id, note FROM given WHERE note <> '')
			INSERT INTO events (id, ` + columns + `)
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

// storable drops what Postgres cannot keep in text, and any token, since a note may quote another system.
func storable(note string) string {
	return secret.Redact(strings.ReplaceAll(strings.ToValidUTF8(note, "\uFFFD"), "\x00", ""))
}
