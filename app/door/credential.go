package door

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

// ID names a credential. It is also a pass's serial number at Apple and its object id at Google.
type ID = id.Of[Credential]

// Status is how far a mobile credential has come. A PIN or a card has none.
type Status string

const (
	Invited       Status = "invited"
	AddedToWallet Status = "added_to_wallet"
	Active        Status = "active"    // an HID credential on a phone
	Suspended     Status = "suspended" // an HID credential that is held back while it is not in force
)

// GoogleState is how far a pass has come at Google.
type GoogleState string

const (
	googleOffered GoogleState = "offered"
	googleSaved   GoogleState = "saved"
)

// Credential is a PIN, a card or a phone pass. Its secrets are sealed; Reveal opens them.
type Credential struct {
	bun.BaseModel `bun:"table:access_credentials,alias:c"`

	ID            ID            `bun:"id,pk"`
	Org           id.Org        `bun:"org_id"`
	Person        id.Person     `bun:"person_id"`
	Kind          int64         `bun:"kind_number"`
	Status        Status        `bun:"status,nullzero"`
	Sealed        []byte        `bun:"sealed_value,nullzero"`
	MAC           []byte        `bun:"value_mac,nullzero"`
	Wallet        provider.Name `bun:"wallet_type,nullzero"`
	LinkVersion   int           `bun:"link_version"`
	Google        GoogleState   `bun:"google_state,nullzero"`
	HID           *hid.Ref      `bun:"hid_ref,type:jsonb,nullzero"`
	InvitedAt     time.Time     `bun:"invited_at,nullzero"`
	CodeExpiresAt time.Time     `bun:"code_expires_at,nullzero"`
	CreatedAt     time.Time     `bun:"created_at"`
	DeletedAt     time.Time     `bun:"deleted_at,nullzero"`
	ChangedAt     time.Time     `bun:"changed_at"`
	SyncedAt      time.Time     `bun:"synced_at,nullzero"`
	ReviewAt      time.Time     `bun:"review_at,nullzero"`
	BusyUntil     time.Time     `bun:"busy_until,nullzero"`
	Failure       string        `bun:"failure,nullzero"`
	FailingSince  time.Time     `bun:"failing_since,nullzero"`

	Standing
	Slug          Slug    `bun:"slug,scanonly"`
	PersonNumber  int64   `bun:"person_number,scanonly"`
	Holder        string  `bun:"holder,scanonly"`
	Unnamed       bool    `bun:"unnamed,scanonly"` // Holder is only a placeholder
	RequiredID    id.Type `bun:"required_type_id,scanonly"`
	RequiredLabel string  `bun:"required_label,scanonly"`
	RequiredValue string  `bun:"required_value,scanonly"`
}

// liveMobile picks the credentials that providers must keep up with.
const liveMobile = "status IS NOT NULL AND deleted_at IS NULL"

// HolderName is Holder for a reader of any language.
func (c Credential) HolderName() message.Message {
	if c.Unnamed {
		return message.New("Unnamed holder")
	}
	return message.Verbatim(c.Holder)
}

// Deleted reports whether only the row is left, for the sake of a provider.
func (c Credential) Deleted() bool { return !c.DeletedAt.IsZero() }

// InForce reports whether the credential opens doors at a moment.
func (c Credential) InForce(now time.Time) bool { return !c.Deleted() && c.At(now) == OK }

func (c Credential) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Person: c.Person, Subject: string(c.ID), Code: string(c.Slug)}
}

func withStanding(q *bun.SelectQuery) *bun.SelectQuery {
	return q.ColumnExpr("c.*, " + standingColumns).
		ColumnExpr("k.slug, k.required_type_id, t.label AS required_label, t.value AS required_value").
		ColumnExpr("p.number AS person_number, coalesce(nullif(p.name, ''), p.email, 'Unnamed holder') AS holder").
		ColumnExpr("p.name = '' AND p.email IS NULL AS unnamed").
		Join("JOIN access_kinds k ON k.number = c.kind_number LEFT JOIN credential_types t ON t.id = k.required_type_id " + standingJoins)
}

// load reads a credential, even a deleted one. The caller has authorised it.
func load(ctx context.Context, q bun.IDB, which ID) (Credential, error) {
	var c Credential
	err := q.NewSelect().Model(&c).Apply(withStanding).Where("c.id = ?", which).Scan(ctx)
	if db.IsMissing(err) {
		return Credential{}, errMissing
	}
	if err != nil {
		return Credential{}, fmt.Errorf("load access credential: %w", err)
	}
	return c, nil
}

// lock locks the credential's person, and then reads the credential again. Every change to one starts here.
func lock(ctx context.Context, tx bun.Tx, c Credential) (Credential, error) {
	if _, err := account.LockPerson(ctx, tx, c.Org, c.Person); err != nil {
		return c, err
	}
	return load(ctx, tx, c.ID)
}

func loadHeld(ctx context.Context, q bun.IDB, person id.Person) ([]Credential, error) {
	held := []Credential{}
	err := q.NewSelect().Model(&held).Apply(withStanding).Where("c.person_id = ? AND c.deleted_at IS NULL", person).Order("c.kind_number").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load a person's access credentials: %w", err)
	}
	return held, nil
}

func save(ctx context.Context, tx bun.Tx, c *Credential, columns ...string) error {
	_, err := tx.NewUpdate().Model(c).Column(columns...).WherePK().Exec(ctx)
	if err != nil {
		return fmt.Errorf("save access credential: %w", err)
	}
	return nil
}

var errMissing = fault.NotFound("There is no such access credential.")

// Held lists a person's credentials, for them or for staff.
func (s *Service) Held(ctx context.Context, by account.Actor, person id.Person) ([]Credential, error) {
	if _, err := s.accounts.Person(ctx, by, person); err != nil {
		return nil, err
	}
	return loadHeld(ctx, s.DB, person)
}

// Requiring lists the holder's credentials that need a grant's type.
func (s *Service) Requiring(ctx context.Context, by account.Actor, g grant.Grant) ([]Credential, error) {
	held, err := s.Held(ctx, by, g.PersonID)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(held, func(c Credential) bool { return c.RequiredID != g.TypeID }), nil
}

// Credential returns one to its holder or an admin.
func (s *Service) Credential(ctx context.Context, by account.Actor, which ID) (Credential, error) {
	c, err := load(ctx, s.DB, which)
	if err != nil {
		return Credential{}, err
	}
	if !c.openTo(by) {
		return Credential{}, errMissing
	}
	if c.Deleted() {
		return Credential{}, errMissing
	}
	return c, nil
}

func (c Credential) openTo(by account.Actor) bool {
	return c.Org == by.Org.ID && (c.Person == by.Person || by.Holds(account.Admin))
}
