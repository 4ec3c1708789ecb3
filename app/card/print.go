package card

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db"
)

// A card is the size of a bank card, and a sheet has two columns of four.
const (
	cardWidth, cardHeight = 85.6 * pdf.MM, 53.98 * pdf.MM
	gutter                = 6 * pdf.MM
	columns, rows         = 2, 4
)

// Sheets are some people's cards that have been authorised, and are ready to write.
type Sheets struct {
	service *Service
	by      account.Actor
	title   string
	paper   pdf.Paper
	people  []id.Person
}

func (s *Service) sheets(by account.Actor, title string, paper pdf.Paper, people []id.Person) (Sheets, error) {
	if !cmp.Or(paper, pdf.A4).Valid() {
		return Sheets{}, fault.Field("paper", "The paper must be a4 or letter.")
	}
	return Sheets{s, by, title, cmp.Or(paper, pdf.A4), people}, nil
}

// PrintOne is a sheet with one person's card.
func (s *Service) PrintOne(ctx context.Context, by account.Actor, person id.Person, paper pdf.Paper) (Sheets, error) {
	c, err := s.Of(ctx, by, person)
	if err != nil {
		return Sheets{}, err
	}
	return s.sheets(by, c.Name, paper, []id.Person{person})
}

// Members returns a team, and those of its members who would get a card: all who are not disabled, or only those without an address.
func (s *Service) Members(ctx context.Context, by account.Actor, which id.Team, onlyWithoutEmail bool) (t team.Team, people []id.Person, err error) {
	if err := by.Require(account.Issuer); err != nil {
		return t, nil, err
	}
	t, err = team.Load(ctx, s.DB, by.Org.ID, which)
	if err != nil {
		return t, nil, err
	}
	err = s.DB.NewSelect().TableExpr("people AS p").ColumnExpr("p.id").Apply(team.In(t.ID)).
		Where("p.disabled_at IS NULL AND (p.email IS NULL OR NOT ?)", onlyWithoutEmail).Order("search", "id").Scan(ctx, &people)
	if err != nil {
		return t, nil, fmt.Errorf("list the team's members: %w", err)
	}
	return t, people, nil
}

// PrintTeam is the cards of a team's Members. A card that someone has stays the same.
func (s *Service) PrintTeam(ctx context.Context, by account.Actor, which id.Team, onlyWithoutEmail bool, paper pdf.Paper) (Sheets, error) {
	t, people, err := s.Members(ctx, by, which, onlyWithoutEmail)
	if err != nil {
		return Sheets{}, err
	}
	if len(people) == 0 {
		return Sheets{}, fault.Conflict("There is nobody to print a card for.")
	}
	sheets, err := s.sheets(by, t.Name, paper, people)
	if err != nil {
		return sheets, err
	}
	return sheets, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: Printed, Subject: string(t.ID), Note: fmt.Sprintf("%s (%d)", t.Name, len(people))})
	})
}

// face is one card's own part of a sheet.
type face struct {
	Card
	photo *pdf.Picture
}

// Write streams the PDF, a sheet at a time.
func (sh Sheets) Write(ctx context.Context, w io.Writer) error {
	s := sh.service
	profile, err := account.LoadProfile(ctx, s.DB, sh.by.Org.ID, "")
	if err != nil {
		return err
	}
	press := press{language: s.Language, accent: colour.OnPaper(profile.Colour)}
	press.logo, err = s.printable(ctx, upload.Image, profile.Logo)
	if err != nil {
		return err
	}
	press.doc, press.setter = pdf.New(w), s.fonts.Typesetter()
	defer press.setter.Release()
	for people := range slices.Chunk(sh.people, columns*rows) {
		faces, err := sh.faces(ctx, people)
		if err != nil {
			return err
		}
		press.sheet(sh.paper.Portrait(), faces)
	}
	return press.doc.Close(pdf.Info{Title: sh.title, Author: profile.Name, Language: s.Language.Tag()})
}

func (sh Sheets) faces(ctx context.Context, people []id.Person) (faces []face, err error) {
	for _, person := range people {
		var f face
		f.Card, err = sh.service.Of(ctx, sh.by, person)
		if fault.Is(err, fault.KindConflict) { // erased meanwhile
			continue
		}
		if err != nil {
			return nil, err
		}
		f.photo, err = sh.service.printable(ctx, upload.Photo, f.Photos.Approved)
		if err != nil {
			return nil, err
		}
		faces = append(faces, f)
	}
	return faces, nil
}

// printable is nil for no file.
func (s *Service) printable(ctx context.Context, purpose upload.Purpose, file id.File) (*pdf.Picture, error) {
	const side = 360
	if file == "" {
		return nil, nil
	}
	pixels, err := upload.LoadScaled(ctx, s.DB, purpose, file, side)
	if err != nil {
		return nil, err
	}
	return pdf.NewPicture(pixels), nil
}
