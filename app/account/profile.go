package account

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

// Profile is a name and look under which an organisation issues.
type Profile struct {
	bun.BaseModel `bun:"table:profiles,alias:profile"`

	ID           id.Profile `bun:"id,pk"`
	Org          id.Org     `bun:"org_id"`
	Name         string     `bun:"name"`
	Logo         id.File    `bun:"logo_id,nullzero"`
	Colour       string     `bun:"colour"` // #rrggbb, or "" for Laurel's own
	ContactEmail string     `bun:"contact_email"`
	Website      string     `bun:"website"`
	Default      bool       `bun:"is_default"`
	CreatedBy    id.Person  `bun:"created_by,nullzero"`
	UpdatedBy    id.Person  `bun:"updated_by,nullzero"`
	CreatedAt    time.Time  `bun:"created_at"`
	UpdatedAt    time.Time  `bun:"updated_at"`
}

// Sender is the profile as mail shows it.
func (p Profile) Sender(site platform.Site) mail.Sender {
	return mail.Sender{Name: p.Name, ReplyTo: p.ContactEmail, LogoURL: upload.ImageURL(site, p.Logo), Colour: p.Colour}
}

// Colours returns a card's background, and a text colour that reads on it.
func (p Profile) Colours() (background, text string) {
	background = cmp.Or(p.Colour, colour.Default)
	ground, _ := colour.Parse(background) // checked when it was saved
	return background, colour.Hex(colour.Ink(ground))
}

// LoadProfile returns one of an organisation's profiles; for an empty id, its default one.
func LoadProfile(ctx context.Context, q bun.IDB, org id.Org, profileID id.Profile) (Profile, error) {
	var p Profile
	query := q.NewSelect().Model(&p).Where("org_id = ?", org)
	if profileID == "" {
		query.Where("is_default")
	} else {
		query.Where("id = ?", profileID)
	}
	err := query.Scan(ctx)
	return p, fault.IfMissing(err, "There is no such profile.")
}

// ProfileOrDefault is LoadProfile for an id that may be anything.
func ProfileOrDefault(ctx context.Context, q bun.IDB, org id.Org, profileID id.Profile) (Profile, error) {
	if id.Valid(string(profileID)) {
		p, err := LoadProfile(ctx, q, org, profileID)
		if !fault.Is(err, fault.KindNotFound) {
			return p, err
		}
	}
	return LoadProfile(ctx, q, org, "")
}

// LoadProfiles returns an organisation's profiles, the default first. All of a profile is public.
func LoadProfiles(ctx context.Context, q bun.IDB, org id.Org) ([]Profile, error) {
	var profiles []Profile
	err := q.NewSelect().Model(&profiles).Where("org_id = ?", org).OrderExpr("is_default DESC, created_at").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list profiles: %w", err)
	}
	return profiles, nil
}

// Profile returns one of an organisation's profiles; for an empty id, its default one.
func (s *Service) Profile(ctx context.Context, org id.Org, profileID id.Profile) (Profile, error) {
	return LoadProfile(ctx, s.DB, org, profileID)
}

// Profiles lists an organisation's profiles.
func (s *Service) Profiles(ctx context.Context, org id.Org) ([]Profile, error) {
	return LoadProfiles(ctx, s.DB, org)
}

// FindProfiles returns one page of an organisation's profiles.
func (s *Service) FindProfiles(ctx context.Context, org id.Org, q filter.Query) (paging.List[Profile], error) {
	columns := filter.Record("profile")
	columns["name"] = filter.Of(filter.Lower, "lower(profile.name)")
	var profiles []Profile
	return filter.Page(ctx, s.DB.NewSelect().Model(&profiles).Where("org_id = ?", org), &profiles, columns, q)
}

// Image returns a logo, or the image of a type or claim. Images are public, at unguessable addresses.
func (s *Service) Image(ctx context.Context, file id.File) (upload.File, error) {
	return upload.Load(ctx, s.DB, upload.Image, file)
}

// ProfileInput is a profile as an admin edits it.
type ProfileInput struct {
	Name, Colour, ContactEmail, Website string
	Logo                                upload.ImageChange
	MakeDefault                         bool
}

func (in *ProfileInput) check() error {
	var c fault.Check
	in.Name = c.Required("name", "profile's name", in.Name, 200)
	in.Colour = strings.ToLower(strings.TrimSpace(in.Colour))
	if _, ok := colour.Parse(in.Colour); in.Colour != "" && !ok {
		c.Add("colour", "The colour must look like %s.", colour.Default)
	}
	in.ContactEmail = strings.TrimSpace(in.ContactEmail)
	if in.ContactEmail != "" {
		in.ContactEmail = c.Email("contact_email", in.ContactEmail)
	}
	in.Website = c.Line("website", "website", in.Website, 500)
	if in.Website != "" && !isWebsite(in.Website) {
		c.Add("website", "The website must look like https://example.org.")
	}
	return c.Err()
}

func isWebsite(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	return (u.Scheme == "https" || u.Scheme == "http") && u.Host != ""
}

// SaveProfile edits a profile, or creates one when profileID is empty.
func (s *Service) SaveProfile(ctx context.Context, by Actor, profileID id.Profile, in ProfileInput) (Profile, error) {
	if err := by.Require(Admin); err != nil {
		return Profile{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Profile, error) {
		if err := LockOrg(ctx, tx, by.Org.ID); err != nil {
			return Profile{}, err
		}
		now := s.Now()
		p := Profile{ID: id.New[id.Profile](), Org: by.Org.ID, CreatedBy: by.Person, CreatedAt: now}
		var err error
		if profileID != "" {
			p, err = LoadProfile(ctx, tx, by.Org.ID, profileID)
			if err != nil {
				return p, err
			}
		}
		if err := in.check(); err != nil {
			return p, err
		}
		p.Logo, err = in.Logo.Apply(ctx, tx, "logo", p.Logo, p.Org, by.Person, now)
		if err != nil {
			return p, err
		}
		if in.MakeDefault && !p.Default {
			if _, err := tx.ExecContext(ctx, "UPDATE profiles SET is_default = false WHERE org_id = ? AND is_default", p.Org); err != nil {
				return p, fmt.Errorf("unset default profile: %w", err)
			}
			p.Default = true
		}
		p.Name = in.Name
		p.Colour = in.Colour
		p.ContactEmail = in.ContactEmail
		p.Website = in.Website
		p.UpdatedBy, p.UpdatedAt = by.Person, now
		if _, err := tx.NewInsert().Model(&p).On("CONFLICT (id) DO UPDATE").Exec(ctx); err != nil {
			return p, fmt.Errorf("store profile: %w", err)
		}
		return p, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: ProfileSaved, Subject: string(p.ID)})
	})
}

// DeleteProfile removes a profile that nothing was issued under.
func (s *Service) DeleteProfile(ctx context.Context, by Actor, profileID id.Profile) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if err := LockOrg(ctx, tx, by.Org.ID); err != nil {
			return err
		}
		p, err := LoadProfile(ctx, tx, by.Org.ID, profileID)
		if err != nil {
			return err
		}
		if p.Default {
			return fault.Conflict("The default profile cannot be deleted. Make another one the default first.")
		}
		_, err = tx.NewDelete().Model(&p).WherePK().Exec(ctx)
		if db.IsForeignKey(err) {
			return fault.Conflict("%s cannot be deleted, because credentials or offers were made under it.", p.Name)
		}
		if err != nil {
			return fmt.Errorf("delete profile: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: ProfileDeleted, Subject: string(p.ID)})
	})
}
