package card

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

// Events of this package.
var (
	Made          = event.Define("card.made", "Card made")
	Replaced      = event.Define("card.replaced", "Card replaced")
	Read          = event.Define("card.read", "Card read") // with ready or not_ready as its code, and any team that it was read against as its subject
	Printed       = event.Define("card.printed", "A team’s cards printed")
	Opened        = event.Define("card.readers_changed", "Who may read cards changed")
	PhotoSent     = event.Define("photo.sent", "Photo sent for approval")
	PhotoApproved = event.Define("photo.approved", "Photo approved")
	PhotoRemoved  = event.Define("photo.removed", "Photo removed")
	PhotoRefused  = event.Define("photo.refused", "Photo refused")
)

const linkPurpose secret.Purpose = "card-link"

// Service manages cards.
type Service struct {
	platform.Deps
	accounts  *account.Service
	teams     *team.Service
	providers *provider.Service
	fonts     *pdf.Fonts
}

// New returns the service.
func New(deps platform.Deps, accounts *account.Service, teams *team.Service, providers *provider.Service, fonts *pdf.Fonts) *Service {
	return &Service{deps, accounts, teams, providers, fonts}
}

type record struct {
	bun.BaseModel `bun:"table:cards,alias:card"`

	Person    id.Person `bun:"person_id,pk"`
	Org       id.Org    `bun:"org_id"`
	ID        string    `bun:"id"` // by which Apple and Google know it
	Salt      []byte    `bun:"salt"`
	TokenHash []byte    `bun:"token_hash"`
	CodeMAC   []byte    `bun:"code_mac"`
	CreatedAt time.Time `bun:"created_at"`
}

// Card is a person's, as they or staff may hand it over.
type Card struct {
	Person  account.Person
	Profile account.Profile
	Name    string // as a checker will see it
	Link    string
	Code    string // "7K2M-9QXA"
	Photos  Photos
	MadeAt  time.Time
	id      string
}

func (s *Service) path(r record) string {
	return address.Card.For(string(s.Master.TokenOf(linkPurpose, r.Salt)))
}

// lockKeeper locks a person whose card and photo the actor may handle: themselves, or for an issuer anyone.
func lockKeeper(ctx context.Context, tx bun.Tx, by account.Actor, person id.Person) (account.Person, error) {
	if person != by.Person {
		if err := by.Require(account.Issuer); err != nil {
			return account.Person{}, err
		}
	}
	p, err := account.LockPerson(ctx, tx, by.Org.ID, person)
	if err == nil && !p.ErasedAt.IsZero() {
		err = fault.Conflict("This person has been erased, and cannot be changed.")
	}
	return p, err
}

// Of returns a person's card, and makes it if they have none.
func (s *Service) Of(ctx context.Context, by account.Actor, person id.Person) (Card, error) {
	return s.get(ctx, by, person, false)
}

// Replace gives a person a new card, which ends any that they had.
func (s *Service) Replace(ctx context.Context, by account.Actor, person id.Person) (Card, error) {
	return s.get(ctx, by, person, true)
}

func (s *Service) get(ctx context.Context, by account.Actor, person id.Person, replace bool) (Card, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Card, error) {
		p, err := lockKeeper(ctx, tx, by, person)
		if err != nil {
			return Card{}, err
		}
		happened := Made
		if replace {
			had, err := db.Changed(tx.ExecContext(ctx, "DELETE FROM cards WHERE person_id = ?", p.ID))
			if err != nil {
				return Card{}, fmt.Errorf("end the old card: %w", err)
			}
			if had {
				happened = Replaced
			}
		}
		r, err := s.ensure(ctx, tx, by.Source(), p, happened)
		if err != nil {
			return Card{}, err
		}
		return s.card(ctx, tx, r, p)
	})
}

func (s *Service) card(ctx context.Context, q bun.IDB, r record, p account.Person) (c Card, err error) {
	c = Card{Person: p, Link: s.Site.URL(s.path(r)), Code: grouped(s.codeOf(r.Salt)), MadeAt: r.CreatedAt, id: r.ID}
	c.Profile, err = account.LoadProfile(ctx, q, p.Org, "")
	if err != nil {
		return c, err
	}
	c.Photos, err = loadPhotos(ctx, q, p.ID)
	if err != nil {
		return c, err
	}
	c.Name, err = nameOf(ctx, q, p)
	return c, err
}

// ensure returns a locked person's card. If it has to make one, it records what happened.
func (s *Service) ensure(ctx context.Context, tx bun.Tx, source event.Source, p account.Person, happened event.Type) (r record, err error) {
	err = tx.NewSelect().Model(&r).Where("person_id = ?", p.ID).Scan(ctx)
	if !db.IsMissing(err) {
		return r, err
	}
	for stored := false; !stored; { // two short codes may be the same
		salt, token := s.Master.NewSalt(linkPurpose)
		r = record{Person: p.ID, Org: p.Org, ID: id.New[string](), Salt: salt, TokenHash: token.Hash(), CodeMAC: s.codeMAC(p.Org, s.codeOf(salt)), CreatedAt: s.Now()}
		stored, err = db.Changed(tx.NewInsert().Model(&r).On("CONFLICT (code_mac) DO NOTHING").Returning("NULL").Exec(ctx))
		if err != nil {
			return r, fmt.Errorf("store the card: %w", err)
		}
	}
	return r, s.Events.Record(ctx, tx, source, event.Event{Type: happened, Person: p.ID})
}

// Erase ends a person's card and deletes their photos.
func Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	if _, err := tx.ExecContext(ctx, "DELETE FROM cards WHERE person_id = ?", person); err != nil {
		return fmt.Errorf("delete the person's card: %w", err)
	}
	_, err := deletePhotos(ctx, tx, "person_id = ?", person)
	return err
}
