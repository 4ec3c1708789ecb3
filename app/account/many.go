package account

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// InsertImprovers stores new people whom Mint has made from checked details. Each becomes an improver.
func (s *Service) InsertImprovers(ctx context.Context, tx bun.Tx, source event.Source, people []Person) error {
	if len(people) == 0 {
		return nil
	}
	column := func(value func(Person) string) []string { return slice.Map(people, value) }
	err := db.Now(ctx, tx, db.Statement{
		Doing: "store people",
		SQL: `WITH stored AS (
				INSERT INTO people (id, org_id, name, first_name, last_name, email, external_id, did, sealed_key, roles, search, disabled_at, created_at, updated_at)
				SELECT id::uuid, $1, name, first, last, nullif(email, ''), nullif(external, ''), did, key, '{improver}', search,
					CASE WHEN disabled THEN $2::timestamptz END, $2, $2
				FROM unnest($4::text[], $5::text[], $6::text[], $7::text[], $8::text[], $9::text[], $10::text[], $11::bytea[], $12::text[], $13::boolean[])
					AS given (id, name, first, last, email, external, did, key, search, disabled)
				RETURNING id)
			INSERT INTO role_requests (person_id, role, org_id, status, first_name, last_name, affiliation, contact, requested_at, decided_at, decided_by)
			SELECT id, 'improver', $1, 'approved', '', '', '', '', $2, $2, $3 FROM stored`,
		Args: []any{
			source.Org, s.Now(), db.Null(source.Actor),
			column(func(p Person) string { return string(p.ID) }), column(func(p Person) string { return p.Name }),
			column(func(p Person) string { return p.FirstName }), column(func(p Person) string { return p.LastName }),
			column(func(p Person) string { return p.Email }), column(func(p Person) string { return p.ExternalID }),
			column(func(p Person) string { return p.DID }), slice.Map(people, func(p Person) []byte { return p.SealedKey }),
			column(func(p Person) string { return p.Search }), slice.Map(people, Person.Disabled),
		},
	})
	if err != nil {
		return explainDuplicate(err)
	}
	return s.Events.Record(ctx, tx, source, slice.Map(people, func(p Person) event.Event { return event.Event{Type: PersonCreated, Person: p.ID} })...)
}

// Blank is Erase for locked people of whom nothing is kept but their own rows: they have never signed in, or been given anything.
func (s *Service) Blank(ctx context.Context, tx bun.Tx, people []id.Person) error {
	if len(people) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `DELETE FROM role_requests WHERE person_id IN (?0); DELETE FROM account_links WHERE person_id IN (?0);
		UPDATE people SET name = '', first_name = '', last_name = '', email = NULL, external_id = NULL, roles = '{}', search = '',
			disabled_at = ?1, erased_at = ?1, updated_at = ?1 WHERE id IN (?0)`, bun.List(people), s.Now())
	if err != nil {
		return fmt.Errorf("blank people: %w", err)
	}
	return nil
}

// PutBack undoes a Save of a locked person that nobody has acted on since. Unlike Save, it tells nobody of an address that goes.
func (s *Service) PutBack(ctx context.Context, tx bun.Tx, source event.Source, p Person, was Details) error {
	if was.Email != p.Email {
		if _, err := tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ?", p.ID); err != nil {
			return fmt.Errorf("delete links to an address that goes: %w", err)
		}
	}
	p.Name, p.Email, p.ExternalID = was.Name, was.Email, was.ExternalID
	if err := s.storeDetails(ctx, tx, &p); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, event.Event{Type: PersonUpdated, Person: p.ID})
}
