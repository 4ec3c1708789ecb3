package offer

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Addressee is who an offer or an invitation is for, before anyone has accepted it.
type Addressee struct {
	Person      id.Person // if known
	Email, Name string
	// SharesAddress says that others use the address too, so that only the name tells them apart.
	SharesAddress bool
}

// Addressee returns who the offer is for.
func (o Offer) Addressee() Addressee {
	return Addressee{Person: o.PersonID, Email: o.Email, Name: o.Name(), SharesAddress: o.SharesAddress}
}

// Addresses notices which addresses of a list are used by more than one person: under different names, or under none.
type Addresses map[string]addressUse

type addressUse struct {
	name   string
	shared bool
}

// Add notes one use of an address.
func (a Addresses) Add(email, name string) {
	email = strings.ToLower(email)
	use, seen := a[email]
	if !seen {
		a[strings.Clone(email)] = addressUse{name: strings.Clone(name)} // the clones let go of the row that they came from
	} else if name == "" || !strings.EqualFold(name, use.name) {
		a[email] = addressUse{shared: true}
	}
}

// Shared reports whether several people use the address.
func (a Addresses) Shared(email string) bool { return email != "" && a[strings.ToLower(email)].shared }

// markSharedAddresses looks only at offers that name someone: a program often makes several nameless ones for one person.
func markSharedAddresses(offers []Offer) {
	addresses := Addresses{}
	for _, o := range offers {
		if name := o.Name(); name != "" {
			addresses.Add(o.Email, name)
		}
	}
	for i, o := range offers {
		offers[i].SharesAddress = addresses.Shared(o.Email) && o.Name() != ""
	}
}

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
var recordsSQL = grant.SQLAt(`
	SELECT a.n, g.id::text, `+grant.StatusSQL+`, coalesce(g.revoked_at, g.suspended_at, g.granted_at), found.former OR NOT found.named
	FROM unnest($4::text[], $5::text[], $6::text[], $7::boolean[]) WITH ORDINALITY AS a (person, email, name, shared, n),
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

// Records returns one Record for each addressee.
func (s *Service) Records(ctx context.Context, q bun.IDB, org id.Org, t id.Type, addressees ...Addressee) ([]Record, error) {
	records := make([]Record, len(addressees))
	return records, db.Now(ctx, q, db.Statement{
		Doing: "read what the recipients hold", SQL: recordsSQL,
		Args: []any{
			org, t, s.Now(),
			slice.Map(addressees, func(a Addressee) string { return string(a.Person) }),
			slice.Map(addressees, func(a Addressee) string { return a.Email }),
			slice.Map(addressees, func(a Addressee) string { return a.Name }),
			slice.Map(addressees, func(a Addressee) bool { return a.SharesAddress }),
		},
		Read: func(rows pgx.Rows) error {
			var n int
			var found Bar
			var unsure bool
			_, err := pgx.ForEachRow(rows, []any{&n, &found.Grant, &found.Status, &found.Since, &unsure}, func() error {
				records[n-1].add(found, unsure)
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
	records, err := s.Records(ctx, s.DB, by.Org.ID, t.ID, a)
	return records[0].Bar, err
}

// RequireUnbarred refuses to let an offer make a grant that would get round a suspension or a revocation.
// Only an offer that staff made to that person, after the revocation, undoes one. The offer need not be stored yet.
func (s *Service) RequireUnbarred(ctx context.Context, tx bun.Tx, o Offer) error {
	records, err := s.Records(ctx, tx, o.Org.ID, o.Type.ID, o.Addressee())
	if err != nil {
		return err
	}
	bar := records[0].Bar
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

// lockAddressee locks the person whom an offer is for, and makes them if need be. An address belongs to one person,
// so others who share it are people without one, who are known again by that address with their name.
func (s *Service) lockAddressee(ctx context.Context, tx bun.Tx, seen Summary, walletKey string) (account.Person, error) {
	source := event.From(seen.OrgID, event.ByRecipient)
	someone := account.Person{Name: seen.RecipientName, Email: seen.Email}
	switch {
	case seen.PersonID != "":
		return account.LockPerson(ctx, tx, seen.OrgID, seen.PersonID)
	case seen.Email == "" && walletKey == "": // nothing to know them by again
		return s.accounts.Insert(ctx, tx, source, someone)
	case seen.Email == "":
		someone.WalletKey = walletKey
		return s.accounts.FindOrInsert(ctx, tx, source, someone)
	}
	owner, err := s.accounts.FindOrInsert(ctx, tx, source, someone)
	if err != nil {
		return owner, err
	}
	if seen.RecipientName == "" {
		return s.namelessAddressee(ctx, tx, seen, owner)
	}
	if strings.EqualFold(owner.Name, seen.RecipientName) {
		return owner, nil
	}
	sharer, err := knownSharer(ctx, tx, seen.OrgID, seen.Email, seen.RecipientName)
	switch {
	case err != nil:
		return owner, err
	case sharer != "":
		return account.LockPerson(ctx, tx, seen.OrgID, sharer)
	case seen.SharesAddress:
		return s.accounts.Insert(ctx, tx, source, account.Person{Name: seen.RecipientName})
	}
	return owner, nil
}

// namelessAddressee gives the address's owner only the first of the nameless offers that share it.
func (s *Service) namelessAddressee(ctx context.Context, tx bun.Tx, seen Summary, owner account.Person) (account.Person, error) {
	if !seen.SharesAddress {
		return owner, nil
	}
	taken, err := tx.NewSelect().Table("offers").Where("person_id = ? AND shares_address AND id <> ?", owner.ID, seen.ID).Exists(ctx)
	if err != nil {
		return owner, fmt.Errorf("look for the owner's share of the address: %w", err)
	}
	if !taken {
		return owner, nil
	}
	return s.accounts.Insert(ctx, tx, event.From(seen.OrgID, event.ByRecipient), account.Person{})
}

// knownSharer is who has answered an offer to a shared address under a name, or "".
func knownSharer(ctx context.Context, q bun.IDB, org id.Org, email, name string) (person id.Person, err error) {
	err = q.QueryRowContext(ctx, `SELECT person_id FROM offers WHERE lower(email) = lower(?) AND org_id = ?
		AND shares_address AND lower(recipient_name) = lower(nullif(?, '')) AND person_id IS NOT NULL LIMIT 1`, email, org, name).Scan(&person)
	if err != nil && !db.IsMissing(err) {
		return "", fmt.Errorf("look for someone who shares the address: %w", err)
	}
	return person, nil
}

// Is reports whether the addressee is this person: by id, by name at a shared address, or as the one who has
// the address. If nobody has it now, it is whoever had it.
func (a Addressee) Is(ctx context.Context, q bun.IDB, org id.Org, person id.Person) (bool, error) {
	if a.Person != "" {
		return a.Person == person, nil
	}
	sharer, err := knownSharer(ctx, q, org, a.Email, a.Name)
	if err != nil {
		return false, err
	}
	if sharer != "" {
		return sharer == person, nil
	}
	var same bool
	err = q.QueryRowContext(ctx, `SELECT coalesce(
		(SELECT id = ?0 FROM people WHERE lower(email) = lower(?1) AND org_id = ?2),
		EXISTS (SELECT FROM former_addresses WHERE person_id = ?0 AND email = lower(?1)))`, person, a.Email, org).Scan(&same)
	if err != nil {
		return false, fmt.Errorf("find whose address it is: %w", err)
	}
	return same, nil
}

// sharedAddresses gives, for people who have no address of their own, the one that they last answered an offer at.
func sharedAddresses(ctx context.Context, tx bun.Tx, people []id.Person) (map[id.Person]string, error) {
	var offers []Offer
	err := tx.NewSelect().Model(&offers).Column("person_id", "email").
		Where("person_id IN (?) AND shares_address AND email IS NOT NULL", bun.List(people)).Order("created_at").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("find shared addresses: %w", err)
	}
	addresses := map[id.Person]string{}
	for _, o := range offers {
		addresses[o.PersonID] = o.Email
	}
	return addresses, nil
}
