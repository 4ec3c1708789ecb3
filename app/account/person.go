package account

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

const personKeyPurpose secret.Purpose = "person-key"

const maxName = 200

// Person belongs to one organisation, and need never sign in.
type Person struct {
	bun.BaseModel `bun:"table:people,alias:p"`

	ID           id.Person `bun:"id,pk"`
	Org          id.Org    `bun:"org_id"`
	Number       int64     `bun:"number,autoincrement"`
	Name         string    `bun:"name"`
	FirstName    string    `bun:"first_name"`
	LastName     string    `bun:"last_name"`
	Email        string    `bun:"email,nullzero"`
	ExternalID   string    `bun:"external_id,nullzero"`
	DID          string    `bun:"did"`
	SealedKey    []byte    `bun:"sealed_key"`
	WalletKey    string    `bun:"wallet_key,nullzero"`
	PasswordHash string    `bun:"password_hash,nullzero"`
	SecondFactor bool      `bun:"second_factor"` // they have a passkey or an authenticator
	Roles        []Role    `bun:"roles,array"`
	Operator     bool      `bun:"operator"`
	Search       string    `bun:"search"`
	SignedInAt   time.Time `bun:"signed_in_at,nullzero"`
	DisabledAt   time.Time `bun:"disabled_at,nullzero"`
	ErasedAt     time.Time `bun:"erased_at,nullzero"`
	CreatedAt    time.Time `bun:"created_at"`
	UpdatedAt    time.Time `bun:"updated_at"`
}

// UserID is how the qualifications API knows the person.
func (p Person) UserID() string { return cmp.Or(p.ExternalID, p.DID) }

// DisplayName is the person's name, or else their address, or else a placeholder in the reader's language.
func (p Person) DisplayName() message.Message {
	switch {
	case !p.ErasedAt.IsZero():
		return message.New("Erased person")
	case p.Name == "" && p.Email == "":
		return message.New("Unnamed holder")
	}
	return message.Verbatim(cmp.Or(p.Name, p.Email))
}

// Called is DisplayName in English, for APIs and staff pages.
func (p Person) Called() string { return p.DisplayName().String() }

// NameParts returns the first and last name as they were given, or else the name split at its last space.
func (p Person) NameParts() (first, last string) {
	if p.FirstName != "" || p.LastName != "" {
		return p.FirstName, p.LastName
	}
	if space := strings.LastIndexByte(p.Name, ' '); space >= 0 {
		return p.Name[:space], p.Name[space+1:]
	}
	return p.Name, ""
}

// SetNameParts sets the name from a first and a last name.
func (p *Person) SetNameParts(first, last string) {
	p.FirstName, p.LastName = first, last
	p.Name = strings.TrimSpace(first + " " + last)
}

// Disabled reports whether the person is shut out.
func (p Person) Disabled() bool { return !p.DisabledAt.IsZero() }

// Holds reports whether the person was given the role.
func (p Person) Holds(role Role) bool { return slices.Contains(p.Roles, role) }

func (p Person) source() event.Source {
	return event.Source{Org: p.Org, Kind: event.ByPerson, Actor: p.ID}
}

// tidy keeps the derived columns in step.
func (p *Person) tidy(now time.Time) {
	if p.Name != strings.TrimSpace(p.FirstName+" "+p.LastName) {
		p.FirstName, p.LastName = "", ""
	}
	if p.Roles == nil {
		p.Roles = []Role{}
	}
	p.Search = text.Fold(p.Name, p.Email, p.ExternalID)
	p.UpdatedAt = now
}

// SigningKey opens the key behind the person's did:key.
func (s *Service) SigningKey(p Person) (ed25519.PrivateKey, error) {
	seed, err := s.Master.Open(personKeyPurpose, p.SealedKey)
	if err != nil {
		return nil, fmt.Errorf("unseal a person's key: %w", err)
	}
	return ed25519.NewKeyFromSeed(seed), nil
}

// Mint gives a new person their ids and key, ready to be stored.
func (s *Service) Mint(org id.Org, p Person) (Person, error) {
	seed := secret.Random(ed25519.SeedSize)
	key, err := did.Key(ed25519.NewKeyFromSeed(seed).Public())
	if err != nil {
		return Person{}, fmt.Errorf("make a person's did:key: %w", err)
	}
	p.ID = id.New[id.Person]()
	p.Org = org
	p.CreatedAt = s.Now()
	p.DID = key
	p.SealedKey = s.Master.Seal(personKeyPurpose, seed)
	p.tidy(p.CreatedAt)
	return p, nil
}

// Insert stores a new person whose details the caller has checked.
func (s *Service) Insert(ctx context.Context, tx bun.Tx, source event.Source, p Person) (Person, error) {
	p, err := s.Mint(source.Org, p)
	if err != nil {
		return Person{}, err
	}
	if _, err := tx.NewInsert().Model(&p).Returning("number").Exec(ctx); err != nil {
		return Person{}, explainDuplicate(err)
	}
	events := []event.Event{{Type: PersonCreated, Person: p.ID}}
	for _, role := range p.Roles {
		if err := s.markRoleRequest(ctx, tx, source, p.ID, role, RoleApproved); err != nil {
			return Person{}, err
		}
		events = append(events, event.Event{Type: RoleGiven, Person: p.ID, Code: string(role)})
	}
	return p, s.Events.Record(ctx, tx, source, events...)
}

// FindOrInsert returns, locked, the person with p's email (or, without one, its wallet key), or else stores
// a new one with p's name, email and wallet key.
func (s *Service) FindOrInsert(ctx context.Context, tx bun.Tx, source event.Source, p Person) (Person, error) {
	condition, value := "lower(email) = lower($2)", p.Email
	if p.Email == "" {
		condition, value = "wallet_key = $2", p.WalletKey
	}
	found, err := lockPersonWhere(ctx, tx, source.Org, condition, value)
	if !fault.Is(err, fault.KindNotFound) {
		return found, err
	}
	p, err = s.Mint(source.Org, Person{Name: p.Name, Email: p.Email, WalletKey: p.WalletKey})
	if err != nil {
		return Person{}, err
	}
	stored, err := db.Changed(tx.NewInsert().Model(&p).On("CONFLICT DO NOTHING").Returning("number").Exec(ctx))
	if err != nil {
		return Person{}, fmt.Errorf("store the person: %w", err)
	}
	if !stored { // another transaction has just stored them
		return lockPersonWhere(ctx, tx, source.Org, condition, value)
	}
	return p, s.Events.Record(ctx, tx, source, event.Event{Type: PersonCreated, Person: p.ID})
}

// explainDuplicate turns a failure to store a person into a fault, if someone else has their address or external id.
func explainDuplicate(err error) error {
	switch {
	case db.IsUnique(err, "people_email"):
		return fault.Field("email", "Someone in this organisation already has that email address.")
	case db.IsUnique(err, "people_external_id"):
		return fault.Field("external_id", "Someone in this organisation already has that external id.")
	}
	return fmt.Errorf("store the person: %w", err)
}

func onePerson[V ~string](ctx context.Context, query *bun.SelectQuery, org id.Org, condition string, value V) (Person, error) {
	var p Person
	err := query.Model(&p).Where("org_id = ?", org).Where(condition, value).Scan(ctx)
	return p, fault.IfMissing(err, "There is no such person.")
}

// LoadPerson reads a person. The caller has authorised it.
func LoadPerson(ctx context.Context, q bun.IDB, org id.Org, person id.Person) (Person, error) {
	return onePerson(ctx, q.NewSelect(), org, "id = ?", person)
}

// LoadPersonByEmail reads the person with an address, whatever its case. The caller has authorised it.
func LoadPersonByEmail(ctx context.Context, q bun.IDB, org id.Org, email string) (Person, error) {
	return onePerson(ctx, q.NewSelect(), org, "lower(email) = lower(?)", fault.CleanEmail(email))
}

// LockPerson reads a person and holds their row until the transaction ends. Every change to
// someone's requests and grants starts here, which puts those changes in one order.
func LockPerson(ctx context.Context, tx bun.Tx, org id.Org, person id.Person) (Person, error) {
	return lockPersonWhere(ctx, tx, org, "id = $2", person)
}

// lockPersonWhere takes a condition in which $2 is the value.
func lockPersonWhere[V ~string](ctx context.Context, tx bun.Tx, org id.Org, condition string, value V) (Person, error) {
	var p Person
	err := tx.NewSelect().Conn(db.Bound(tx, org, value)).Model(&p).Where("org_id = $1").Where(condition).For("NO KEY UPDATE").Scan(ctx)
	return p, fault.IfMissing(err, "There is no such person.")
}

// LockPeople is LockPerson for many, whose rows it does not read. It takes them in order, so that two such calls cannot deadlock.
func LockPeople(ctx context.Context, tx bun.Tx, people []id.Person) error {
	_, err := tx.ExecContext(ctx, "SELECT FROM people WHERE id IN (?) ORDER BY id FOR NO KEY UPDATE", bun.List(people))
	if err != nil {
		return fmt.Errorf("lock people: %w", err)
	}
	return nil
}
