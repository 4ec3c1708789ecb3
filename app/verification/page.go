package verification

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const pagePurpose secret.Purpose = "public-page"

// Page is a holder's choice to show a grant to anyone with its link.
type Page struct {
	bun.BaseModel `bun:"table:public_pages,alias:page"`

	Grant     id.Grant  `bun:"grant_id,pk"`
	Org       id.Org    `bun:"org_id"`
	Person    id.Person `bun:"person_id"`
	Salt      []byte    `bun:"salt"`
	TokenHash []byte    `bun:"token_hash"`
	Claims    []string  `bun:"claims,array"` // the names of those chosen
	CreatedAt time.Time `bun:"created_at"`
}

func (s *Service) token(p Page) secret.Token {
	return secret.Token(base64.RawURLEncoding.EncodeToString(s.Master.MAC(pagePurpose, p.Salt)[:18]))
}

// Link is a page's address.
func (s *Service) Link(p Page) string { return s.Site.URL(address.PublicPage.For(string(s.token(p)))) }

// MyPage returns the page of one of the actor's grants, or nil if it is off.
func (s *Service) MyPage(ctx context.Context, by account.Actor, grantID id.Grant) (*Page, error) {
	var p Page
	err := s.DB.NewSelect().Model(&p).Where("grant_id = ? AND person_id = ?", grantID, by.Person).Scan(ctx)
	if db.IsMissing(err) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("load the public page: %w", err)
	}
	return &p, nil
}

// Share turns on the page of one of the actor's grants, or changes the claims that it shows.
func (s *Service) Share(ctx context.Context, by account.Actor, grantID id.Grant, claims []string) (Page, error) {
	g, err := s.grants.MyGrant(ctx, by, grantID)
	if err != nil {
		return Page{}, err
	}
	public := g.Type.Claims.Public(g.Claims)
	for _, name := range claims {
		if !slices.ContainsFunc(public, func(c grant.Shown) bool { return c.Name == name }) {
			return Page{}, fault.Field("claims", "%.64q is not a detail that can be shown in public.", name)
		}
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Page, error) {
		fresh := Page{
			Grant: g.ID, Org: g.Org, Person: g.PersonID,
			Salt: secret.Random(24), Claims: append([]string{}, claims...), CreatedAt: s.Now(),
		}
		for !s.token(fresh).EndsPlainly() {
			fresh.Salt = secret.Random(24)
		}
		fresh.TokenHash = s.token(fresh).Hash()
		p := fresh
		_, err := tx.NewInsert().Model(&p).On("CONFLICT (grant_id) DO UPDATE SET claims = EXCLUDED.claims").Returning("*").Exec(ctx)
		if err != nil {
			return p, fmt.Errorf("store the public page: %w", err)
		}
		wasOn := !bytes.Equal(p.Salt, fresh.Salt) // an existing page keeps its salt, and so its link
		if wasOn {
			return p, s.Events.Record(ctx, tx, by.Source(), g.Event(PageChanged))
		}
		if g.Status != grant.Active {
			return p, fault.Conflict("Only an active credential can be given a public page.")
		}
		return p, s.Events.Record(ctx, tx, by.Source(), g.Event(PageOpened))
	})
}

// Unshare turns the page off. Its link never works again.
func (s *Service) Unshare(ctx context.Context, by account.Actor, grantID id.Grant) error {
	g, err := s.grants.MyGrant(ctx, by, grantID)
	if err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		wasOn, err := db.Changed(tx.ExecContext(ctx, "DELETE FROM public_pages WHERE grant_id = ?", g.ID))
		if err != nil {
			return fmt.Errorf("delete the public page: %w", err)
		}
		if !wasOn {
			return nil
		}
		return s.Events.Record(ctx, tx, by.Source(), g.Event(PageClosed))
	})
}

// MoveToRestored has the public link of a revoked grant lead to the grant that restores it.
func (s *Service) MoveToRestored(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := tx.ExecContext(ctx, "UPDATE public_pages p SET grant_id = g.id FROM grants g WHERE g.id IN (?) AND p.grant_id = g.restores_id",
		bun.List(grant.Subjects(events)))
	if err != nil {
		return fmt.Errorf("move the public page: %w", err)
	}
	return nil
}

// Erase turns off every page of a person.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	_, err := tx.ExecContext(ctx, "DELETE FROM public_pages WHERE person_id = ?", person)
	if err != nil {
		return fmt.Errorf("delete the person's public pages: %w", err)
	}
	return nil
}

// Shared is what a public page shows, as it stands now.
type Shared struct {
	Org     account.Org
	Grant   grant.Grant
	Outcome Outcome
	Claims  []grant.Shown
	Link    string
}

var errNoPage = fault.NotFound("Its holder may have turned this page off, or the link may be incomplete. Ask them for a new one.")

// Open reads the page behind a link. One that was turned off is like one that never was.
func (s *Service) Open(ctx context.Context, token secret.Token) (shared Shared, err error) {
	var p Page
	err = s.DB.NewSelect().Model(&p).Where("token_hash = ?", secret.FromLink(string(token)).Hash()).Scan(ctx)
	if db.IsMissing(err) {
		return shared, s.Throttle.Unknown(ctx, errNoPage)
	}
	if err != nil {
		return shared, fmt.Errorf("load the public page: %w", err)
	}
	return s.Shared(ctx, p)
}

// pageOutcomes are by what the grant vouches. Anything else is Invalid.
var pageOutcomes = map[grant.Status]Outcome{grant.Active: Valid, grant.Suspended: Suspended, grant.Revoked: Revoked, grant.Expired: Expired}

// Shared is Open for a page that has already been read.
func (s *Service) Shared(ctx context.Context, p Page) (Shared, error) {
	org, err := account.LoadOrg(ctx, s.DB, p.Org)
	if err != nil {
		return Shared{}, err
	}
	g, err := s.grants.LoadGrant(ctx, s.DB, p.Org, p.Grant)
	if err != nil {
		return Shared{}, err
	}
	status, err := s.grants.Vouches(ctx, s.DB, g)
	if err != nil {
		return Shared{}, err
	}
	shared := Shared{Org: org, Grant: g, Outcome: cmp.Or(pageOutcomes[status], Invalid), Link: s.Link(p)}
	// A claim that was hidden after it was chosen stays out.
	shared.Claims = slices.DeleteFunc(g.Type.Claims.Public(g.Claims), func(c grant.Shown) bool { return !slices.Contains(p.Claims, c.Name) })
	// Nor can a merge field in the certificate's wording show one that was not chosen.
	maps.DeleteFunc(shared.Grant.Claims, func(name string, _ json.RawMessage) bool { return !slices.Contains(p.Claims, name) })
	return shared, nil
}

// HasPage tells staff whether a grant's holder has turned its public page on, without giving its link.
func (s *Service) HasPage(ctx context.Context, by account.Actor, g grant.Grant) (bool, error) {
	if err := g.Type.RequireReader(by); err != nil {
		return false, err
	}
	on, err := s.DB.NewSelect().Model((*Page)(nil)).Where("grant_id = ? AND org_id = ?", g.ID, by.Org.ID).Exists(ctx)
	if err != nil {
		return on, fmt.Errorf("look for a public page: %w", err)
	}
	return on, nil
}
