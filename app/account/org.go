package account

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // so that zones work on machines without a zone database

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/db"
)

// Org is a tenant. Its slug is part of its issuer id, and so never changes.
type Org struct {
	bun.BaseModel `bun:"table:organisations,alias:o"`

	ID               id.Org    `bun:"id,pk"`
	Slug             string    `bun:"slug"`
	Name             string    `bun:"name"`
	TimeZone         string    `bun:"time_zone"`
	ImproverApproval bool      `bun:"improver_approval"`
	StaffRule        StaffRule `bun:"staff_rule"`
	CreatedAt        time.Time `bun:"created_at"`
}

var zones sync.Map // name -> *time.Location

// Location is the organisation's time zone.
func (o Org) Location() *time.Location {
	if zone, ok := zones.Load(o.TimeZone); ok {
		return zone.(*time.Location)
	}
	zone, err := time.LoadLocation(o.TimeZone)
	if err != nil {
		return time.UTC // the name was checked when it was saved
	}
	zones.Store(o.TimeZone, zone)
	return zone
}

// EndOfDay is the last second of the day that lies the given number of days after t, in the organisation's zone.
func (o Org) EndOfDay(t time.Time, days int) time.Time {
	y, m, d := t.In(o.Location()).Date()
	return time.Date(y, m, d+days, 23, 59, 59, 0, o.Location()).UTC()
}

// Day is the day on which t falls in the organisation's zone. The zero time gives none.
func (o Org) Day(t time.Time) calendar.Day { return calendar.Of(t, o.Location()) }

// Date is the day on which t falls in the organisation's zone, as an argument for a message.
func (o Org) Date(t time.Time) message.Date { return message.Date(t.In(o.Location())) }

// Path is the organisation's public address, under which it is a credential issuer.
func (o Org) Path() string { return address.Org.For(o.Slug) }

// OrgInput describes a new organisation. Without a slug, one is made from the name.
type OrgInput struct{ Slug, Name, TimeZone string }

var (
	slugPattern = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$`)
	notInSlug   = regexp.MustCompile(`[^a-z0-9]+`)
)

// Check notes the input's problems and tidies it.
func (in *OrgInput) Check(c *fault.Check) {
	in.Name = c.Required("org_name", "organisation's name", in.Name, 200)
	in.TimeZone = checkZone(c, in.TimeZone)
	in.Slug = strings.TrimSpace(in.Slug)
	if in.Slug == "" {
		if in.Name == "" {
			return
		}
		in.Slug = notInSlug.ReplaceAllString(text.Fold(in.Name), "-")
		in.Slug = strings.Trim(in.Slug[:min(len(in.Slug), 63)], "-")
	}
	if !slugPattern.MatchString(in.Slug) {
		c.Add("slug", "The short name (slug) must be 1 to 63 lower-case letters, digits and hyphens, such as riverside-works.")
	}
}

func checkZone(c *fault.Check, name string) string {
	name = strings.TrimSpace(name)
	if name == "" {
		return "UTC"
	}
	_, err := time.LoadLocation(name)
	known := err == nil && name != "Local" // the server's own zone is not an organisation's
	if !known {
		c.Add("time_zone", "Choose a time zone such as Europe/London or UTC.")
	}
	return name
}

// CreateOrg makes an organisation without people. It is for the command line.
func (s *Service) CreateOrg(ctx context.Context, in OrgInput) (Org, error) {
	var c fault.Check
	in.Check(&c)
	if err := c.Err(); err != nil {
		return Org{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Org, error) { return s.insertOrg(ctx, tx, in) })
}

func (s *Service) insertOrg(ctx context.Context, tx bun.Tx, in OrgInput) (Org, error) {
	org := Org{ID: id.New[id.Org](), Slug: in.Slug, Name: in.Name, TimeZone: in.TimeZone, CreatedAt: s.Now()}
	_, err := tx.NewInsert().Model(&org).Exec(ctx)
	if db.IsUnique(err, "organisations_slug") {
		return Org{}, fault.Field("slug", "The short name %q is taken by another organisation.", in.Slug)
	}
	if err != nil {
		return Org{}, fmt.Errorf("store organisation: %w", err)
	}
	profile := Profile{ID: id.New[id.Profile](), Org: org.ID, Name: org.Name, Default: true, CreatedAt: org.CreatedAt, UpdatedAt: org.CreatedAt}
	if _, err := tx.NewInsert().Model(&profile).Exec(ctx); err != nil {
		return Org{}, fmt.Errorf("store default profile: %w", err)
	}
	return org, s.Events.Record(ctx, tx, System(org).Source(), event.Event{Type: OrgCreated})
}

// OrgBySlug finds an organisation by its public name.
func (s *Service) OrgBySlug(ctx context.Context, slug string) (Org, error) {
	var org Org
	if !slugPattern.MatchString(slug) {
		return org, fault.NotFound("There is no such organisation.")
	}
	err := s.DB.NewSelect().Model(&org).Where("slug = ?", slug).Scan(ctx)
	return org, fault.IfMissing(err, "There is no such organisation.")
}

// LoadOrg finds the organisation that a row belongs to.
func LoadOrg(ctx context.Context, q bun.IDB, orgID id.Org) (Org, error) {
	var org Org
	err := q.NewSelect().Model(&org).Where("id = ?", orgID).Scan(ctx)
	return org, fault.IfMissing(err, "There is no such organisation.")
}

// LockOrg serialises changes to a rule that spans an organisation's rows: one default profile, one current key, at least one admin.
func LockOrg(ctx context.Context, tx bun.Tx, org id.Org) error {
	_, err := tx.ExecContext(ctx, "SELECT FROM organisations WHERE id = ? FOR NO KEY UPDATE", org)
	if err != nil {
		return fmt.Errorf("lock organisation: %w", err)
	}
	return nil
}

// SoleOrg returns the installation's organisation, if it has exactly one.
func (s *Service) SoleOrg(ctx context.Context) (org Org, sole bool, err error) {
	var orgs []Org
	if err := s.DB.NewSelect().Model(&orgs).Limit(2).Scan(ctx); err != nil {
		return Org{}, false, fmt.Errorf("list organisations: %w", err)
	}
	if len(orgs) != 1 {
		return Org{}, false, nil
	}
	return orgs[0], true, nil
}

// Settings are the parts of an organisation that its admins may change.
type Settings struct {
	Name, TimeZone   string
	ImproverApproval bool
}

// UpdateOrg saves the settings. A profile that bore the old name takes the new one.
func (s *Service) UpdateOrg(ctx context.Context, by Actor, in Settings) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	var c fault.Check
	org := by.Org
	org.Name = c.Required("org_name", "organisation's name", in.Name, 200)
	org.TimeZone = checkZone(&c, in.TimeZone)
	org.ImproverApproval = in.ImproverApproval
	if err := c.Err(); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if _, err := tx.NewUpdate().Model(&org).Column("name", "time_zone", "improver_approval").WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("save organisation: %w", err)
		}
		if _, err := tx.ExecContext(ctx, "UPDATE profiles SET name = ? WHERE org_id = ? AND name = ?", org.Name, org.ID, by.Org.Name); err != nil {
			return fmt.Errorf("rename profiles: %w", err)
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: OrgUpdated})
	})
}
