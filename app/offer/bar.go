package offer

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Record is what the grants of one type say of an Addressee.
type Record struct {
	Holds bool // a grant that counts
	// Bar is a suspended grant, or one whose revocation stands, of anyone who has had the address. It may be zero.
	Bar Bar
}

// Bar is a grant that keeps its type from being given again in passing.
type Bar struct {
	Grant  id.Grant
	Status grant.Status // Suspended or Revoked
	Since  time.Time
}

// recordsSQL finds each addressee by id, by their address now or formerly, and by a shared address with their name.
//
// An unknown name at a shared address may be another spelling of anyone's there, so it takes on their bars. The exception is
// a bar on someone who answered an offer of their own at that address, where this name's offer was made before the bar.
func recordsSQL(addressees string) string {
	return grant.SQLAt(`
	SELECT a.n, g.id::text, `+grant.StatusSQL+`, coalesce(g.revoked_at, g.suspended_at, g.granted_at), found.former OR NOT found.named
	FROM `+addressees+` AS a (person, email, name, shared, n),
	LATERAL (
		SELECT *, bool_or(named AND known) OVER () AS identified FROM (
			SELECT nullif(a.person, '')::uuid, false, true, false
			UNION ALL
			SELECT id, false, NOT a.shared OR lower(name) = lower(a.name), a.shared AND EXISTS (SELECT FROM grants WHERE person_id = people.id)
			FROM people WHERE lower(email) = lower(a.email) AND email IS NOT NULL AND org_id = $1
			UNION ALL
			SELECT person_id, true, NOT a.shared OR (SELECT lower(name) FROM people WHERE id = person_id) = lower(a.name), true
			FROM former_addresses WHERE email = lower(a.email) AND org_id = $1
			UNION ALL
			SELECT person_id, false, lower(recipient_name) = lower(a.name), true
			FROM offers WHERE lower(email) = lower(a.email) AND email IS NOT NULL AND org_id = $1 AND shares_address AND person_id IS NOT NULL
		) AS at_address (person_id, former, named, known)
	) AS found,
	LATERAL (SELECT * FROM grants WHERE person_id = found.person_id OFFSET 0) g -- OFFSET keeps the planner to the index on person_id
	WHERE g.type_id = $2 AND (`+grant.CurrentSQL+` OR `+grant.RevocationStandsSQL+`)
		AND (found.named OR a.shared AND NOT found.identified AND NOT (
			SELECT coalesce(bool_or(person_id = g.person_id), false)
				AND coalesce(bool_or(lower(recipient_name) = lower(a.name) AND created_at <= coalesce(g.revoked_at, g.suspended_at)), false)
			FROM offers WHERE lower(email) = lower(a.email) AND email IS NOT NULL AND org_id = $1 AND shares_address))`, "$3")
}

// Postgres plans the statement afresh at each call if it can see the values or their number, which takes twenty times
// as long as running it for one addressee. OFFSET hides them.
var (
	recordsOfOne  = recordsSQL("(SELECT $4::text, $5::text, $6::text, $7::boolean, 1 OFFSET 0)")
	recordsOfMany = recordsSQL("unnest($4::text[], $5::text[], $6::text[], $7::boolean[]) WITH ORDINALITY")
)

// Records returns one Record for each addressee.
func (s *Service) Records(ctx context.Context, q bun.IDB, org id.Org, t id.Type, addressees ...Addressee) ([]Record, error) {
	records := make([]Record, len(addressees))
	return records, readRecords(ctx, q, records, recordsOfMany, org, t, s.Now(),
		slice.Map(addressees, func(a Addressee) string { return string(a.Person) }),
		slice.Map(addressees, func(a Addressee) string { return a.Email }),
		slice.Map(addressees, func(a Addressee) string { return a.Name }),
		slice.Map(addressees, func(a Addressee) bool { return a.SharesAddress }))
}

func (s *Service) bar(ctx context.Context, q bun.IDB, org id.Org, t id.Type, a Addressee) (Bar, error) {
	records := make([]Record, 1)
	err := readRecords(ctx, q, records, recordsOfOne, org, t, s.Now(), string(a.Person), a.Email, a.Name, a.SharesAddress)
	return records[0].Bar, err
}

func readRecords(ctx context.Context, q bun.IDB, into []Record, sql string, args ...any) error {
	return db.Now(ctx, q, db.Statement{
		Doing: "read what the recipients hold", SQL: sql, Args: args,
		Read: func(rows pgx.Rows) error {
			var n int
			var found Bar
			var unsure bool
			_, err := pgx.ForEachRow(rows, []any{&n, &found.Grant, &found.Status, &found.Since, &unsure}, func() error {
				into[n-1].add(found, unsure)
				return nil
			})
			return err
		},
	})
}

// add takes in one grant, which if unsure may be someone else's. A suspension outweighs a revocation, and a later revocation an earlier one.
func (r *Record) add(found Bar, unsure bool) {
	switch {
	case found.Status == grant.Active:
		r.Holds = r.Holds || !unsure
	case found.Status == grant.Suspended:
		r.Bar = found
	case found.Status == grant.Revoked && r.Bar.Status != grant.Suspended && found.Since.After(r.Bar.Since):
		r.Bar = found
	}
}

// BarAgainst is Records for staff who are about to offer a type to one address.
func (s *Service) BarAgainst(ctx context.Context, by account.Actor, t grant.Type, a Addressee) (Bar, error) {
	if err := t.RequireIssuer(by); err != nil {
		return Bar{}, err
	}
	if !fault.IsText(a.Email + a.Name) { // the offer itself is refused in words
		return Bar{}, nil
	}
	return s.bar(ctx, s.DB, by.Org.ID, t.ID, a)
}

// RequireUnbarred refuses to let an offer make a grant that would get round a suspension or a revocation.
// Only an offer that staff made to that person, after the revocation, undoes one. The offer need not be stored yet.
func (s *Service) RequireUnbarred(ctx context.Context, tx bun.Tx, o Offer) error {
	bar, err := s.bar(ctx, tx, o.Org.ID, o.Type.ID, o.Addressee())
	if err != nil {
		return err
	}
	switch {
	case bar.Status == grant.Suspended:
		return fault.Conflict("Your %s credential is suspended, so this link cannot give you another. Contact %s.", o.Type.Label, o.Profile.Name).
			WithCode(Unavailable)
	case bar.Status == grant.Revoked && (o.Blanket || bar.Since.After(o.CreatedAt)):
		return fault.Conflict("Your %s credential was revoked, so this link cannot give it to you again. Contact %s.", o.Type.Label, o.Profile.Name).
			WithCode(Unavailable)
	}
	return nil
}
