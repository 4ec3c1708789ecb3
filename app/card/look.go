package card

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

// strangersLooks bounds what one address can add to the audit trail with one card.
var strangersLooks = throttle.Rule{Name: "card-look", Limit: 30, Window: time.Hour, TooMany: "Too many looks at this card: the limit is %d."}

// Look is what one reader sees of a card.
type Look struct {
	Org     account.Org
	Profile account.Profile
	// Own is set for the card's own person.
	Own bool
	// Shown is false for a stranger, who sees nothing below.
	Shown bool

	Name            string
	Ready, Disabled bool
	HasPhoto        bool
	Teams           []string // that the person is in
	// Gaps are required and do not count. Others are what else the person holds or has held, those that count first.
	Gaps, Others []team.Requirement
	// Against is the team whose requirements were checked, or nil for the person's own. Choices are those that the reader may pick.
	Against *team.Team
	Choices []team.Team
	// Trusted is false where the reader sees it only because anyone may.
	Trusted bool
}

// Requires reports whether anything was required of the person.
func (l Look) Requires() bool {
	return len(l.Gaps) > 0 || slices.ContainsFunc(l.Others, func(r team.Requirement) bool { return r.Required })
}

var errUnknown = fault.NotFound("It may have been replaced by a newer one. Do not rely on it.")

// open finds a card, and says whether a reader is trusted with it, and whether they may see it at all. The reader may be nobody.
func (s *Service) open(ctx context.Context, by account.Actor, token secret.Token) (r record, trusted, shown bool, err error) {
	err = s.DB.NewSelect().Model(&r).Where("token_hash = ?", secret.FromLink(string(token)).Hash()).Scan(ctx)
	if db.IsMissing(err) {
		return r, false, false, s.Throttle.Unknown(ctx, errUnknown)
	}
	if err != nil {
		return r, false, false, fmt.Errorf("find the card: %w", err)
	}
	trusted, err = s.trusts(ctx, by, r)
	if trusted || err != nil {
		return r, trusted, trusted, err
	}
	shown, err = s.OpenToAnyone(ctx, r.Org)
	return r, false, shown, err
}

// trusts reports whether the reader is staff of the card's organisation, or manages its person.
func (s *Service) trusts(ctx context.Context, by account.Actor, r record) (bool, error) {
	switch {
	case by.Org.ID != r.Org || by.MustAddFactor:
		return false, nil
	case by.IsStaff():
		return true, nil
	}
	manages, err := s.DB.NewSelect().TableExpr("team_managers boss JOIN team_members member USING (team_id)").
		Where("boss.person_id = ? AND member.person_id = ?", by.Person, r.Person).Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("find whether the reader manages the person: %w", err)
	}
	return manages, nil
}

// Look reads a card, against a team's requirements if the reader may choose that team. A look that shows anything is recorded.
func (s *Service) Look(ctx context.Context, by account.Actor, token secret.Token, against id.Team) (l Look, err error) {
	r, trusted, shown, err := s.open(ctx, by, token)
	if err != nil {
		return l, err
	}
	l = Look{Own: by.Person == r.Person, Shown: shown, Trusted: trusted}
	l.Org, err = account.LoadOrg(ctx, s.DB, r.Org)
	if err != nil {
		return l, err
	}
	l.Profile, err = account.LoadProfile(ctx, s.DB, r.Org, "")
	if err != nil || !shown {
		return l, err
	}
	source := by.Source()
	if trusted {
		err = s.choose(ctx, by, &l, against)
	} else {
		source, err = event.From(r.Org, event.ByVisitor), s.Throttle.Take(ctx, strangersLooks, throttle.Client(ctx)+r.ID)
	}
	if err != nil {
		return l, err
	}
	if err := s.describe(ctx, &l, r.Person); err != nil {
		return l, err
	}
	read := event.Event{Type: Read, Person: r.Person, Code: map[bool]string{true: "ready", false: "not_ready"}[l.Ready]}
	if l.Against != nil {
		read.Subject, read.Note = string(l.Against.ID), l.Against.Name
	}
	return l, db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.Events.Record(ctx, tx, source, read) })
}

// Choices are the teams that a reader may check against: those that require something, and for a manager only their own.
func (s *Service) Choices(ctx context.Context, by account.Actor) ([]team.Team, error) {
	teams, err := team.LoadAll(ctx, s.DB, by.Org.ID)
	return slices.DeleteFunc(teams, func(t team.Team) bool {
		return len(t.Required) == 0 || !by.IsStaff() && !slices.Contains(t.Managers, by.Person)
	}), err
}

func (s *Service) choose(ctx context.Context, by account.Actor, l *Look, against id.Team) (err error) {
	l.Choices, err = s.Choices(ctx, by)
	if at := slices.IndexFunc(l.Choices, func(t team.Team) bool { return t.ID == against }); at >= 0 {
		l.Against = &l.Choices[at]
	}
	return err
}

func (s *Service) describe(ctx context.Context, l *Look, person id.Person) error {
	p, err := account.LoadPerson(ctx, s.DB, l.Org.ID, person)
	if err != nil {
		return err
	}
	row, err := s.teams.Standing(ctx, l.Org, p, l.Against)
	if err != nil {
		return err
	}
	l.Ready, l.Disabled, l.Teams = row.Ready, p.Disabled(), team.Names(row.Teams)
	l.Name, err = nameOf(ctx, s.DB, p)
	if err != nil {
		return err
	}
	photos, err := loadPhotos(ctx, s.DB, person)
	if err != nil {
		return err
	}
	l.HasPhoto = photos.Approved != ""
	types, err := grant.LoadTypes(ctx, s.DB, l.Org.ID)
	var ended []team.Requirement
	for _, t := range types {
		switch r := (team.Requirement{Type: t, Cell: row.Cell(t.ID)}); {
		case r.Gap():
			l.Gaps = append(l.Gaps, r)
		case r.State.Counts():
			l.Others = append(l.Others, r)
		case r.Grant != "":
			ended = append(ended, r)
		}
	}
	l.Others = append(l.Others, ended...)
	return err
}

// nameOf is the name on a person's newest credential, and only without one their account's, which they can change themselves.
func nameOf(ctx context.Context, q bun.IDB, p account.Person) (name string, err error) {
	err = q.NewRaw(`SELECT coalesce((SELECT holder_name FROM grants g WHERE person_id = ?0 AND holder_name <> ''
		ORDER BY `+grant.CurrentSQL+` DESC, granted_at DESC, id DESC LIMIT 1), ?1)`, p.ID, p.Name).Scan(ctx, &name)
	if err != nil {
		return "", fmt.Errorf("read the name on the person's credentials: %w", err)
	}
	return name, nil
}

// PhotoOf is the photo that goes with a Look.
func (s *Service) PhotoOf(ctx context.Context, by account.Actor, token secret.Token) (upload.File, error) {
	r, _, shown, err := s.open(ctx, by, token)
	if err != nil {
		return upload.File{}, err
	}
	photos, err := loadPhotos(ctx, s.DB, r.Person)
	if err != nil {
		return upload.File{}, err
	}
	if !shown || photos.Approved == "" {
		return upload.File{}, errNoPhoto
	}
	return upload.Load(ctx, s.DB, upload.Photo, photos.Approved)
}

// OpenToAnyone reports whether an organisation lets anyone who scans a card read it.
func (s *Service) OpenToAnyone(ctx context.Context, org id.Org) (bool, error) {
	open, err := s.DB.NewSelect().Table("open_cards").Where("org_id = ?", org).Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("read who may read cards: %w", err)
	}
	return open, nil
}

// SetOpenToAnyone is for admins.
func (s *Service) SetOpenToAnyone(ctx context.Context, by account.Actor, open bool) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	statement, readers := "DELETE FROM open_cards WHERE org_id = ?", "staff"
	if open {
		statement, readers = "INSERT INTO open_cards VALUES (?) ON CONFLICT DO NOTHING", "anyone"
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		changed, err := db.Changed(tx.ExecContext(ctx, statement, by.Org.ID))
		if err != nil {
			return fmt.Errorf("save who may read cards: %w", err)
		}
		if !changed {
			return nil
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Opened, Code: readers})
	})
}
