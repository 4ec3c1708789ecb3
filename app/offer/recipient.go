package offer

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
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
