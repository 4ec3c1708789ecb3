package importer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/db"
)

// CodeConfirmed marks the refusal to treat an import that has been confirmed as a draft.
const CodeConfirmed fault.Code = "import_confirmed"

func (i Import) requireDraft() error {
	if !i.State.IsDraft() {
		return fault.Conflict("This import has already been confirmed.").WithCode(CodeConfirmed)
	}
	return nil
}

// Begin keeps a file as a draft, if it can be read.
func (s *Service) Begin(ctx context.Context, by account.Actor, f File) (Import, error) {
	if err := by.Require(account.Admin); err != nil {
		return Import{}, err
	}
	i := s.newImport(by, f, Plan{CreateTypes: true, SkipHidden: true})
	if _, err := s.outline(ctx, by.Org, i, f.Content); err != nil {
		return i, err
	}
	return i, s.insert(ctx, i, f.Content)
}

// Outline is a draft's file as its plan reads it.
type Outline struct {
	Import
	Detected sheet.Detected
	Warnings []sheet.Problem
	Columns  []Column
	// Qualifications are the first MaxOutlined that the file names.
	Qualifications []Named
	IsList         bool
	// Questions are what must be answered, by field.
	Questions map[string]string
	// Cells is what the dates of a grid are taken for. AsksCells is false if their headings say so.
	Cells     Cells
	AsksCells bool
}

// MaxOutlined bounds a form that a wrong column would make endless.
const MaxOutlined = 200

// Column is one of a file's, with its first few values.
type Column struct {
	Heading string
	Use     Use
	Sample  []string
}

// Named is a qualification in a file.
type Named struct {
	InFile string
	Choice string // as in Plan.Types
	Exists bool
}

// Outline reads a draft's file.
func (s *Service) Outline(ctx context.Context, by account.Actor, which ID, edit func(*Plan)) (Outline, error) {
	i, content, err := s.draft(ctx, by, which)
	if err != nil {
		return Outline{}, err
	}
	if edit != nil {
		edit(&i.Plan)
	}
	return s.outline(ctx, by.Org, i, content)
}

func (s *Service) draft(ctx context.Context, by account.Actor, which ID) (Import, upload.Content, error) {
	i, err := s.Get(ctx, by, which)
	if err != nil {
		return i, nil, err
	}
	if err := i.requireDraft(); err != nil {
		return i, nil, err
	}
	content, err := files.Open(ctx, s.DB, string(i.ID))
	if err == nil && content == nil {
		err = fault.NotFound("There is no such import.")
	}
	return i, content, err
}

func (s *Service) outline(ctx context.Context, org account.Org, i Import, content upload.Content) (Outline, error) {
	endTurn, err := upload.WaitTurn(ctx, content)
	if err != nil {
		return Outline{}, err
	}
	defer endTurn()
	r, err := s.read(ctx, org, content, i.Plan)
	if r == nil {
		return Outline{}, err
	}
	l := r.layout
	o := Outline{Import: i, Detected: l.Detected, Warnings: l.Problems, IsList: l.isList(), Questions: map[string]string{}, AsksCells: r.asksCells || i.Plan.Cells != ""}
	o.Cells = cmp.Or(i.Plan.Cells, map[sheet.Fact]Cells{sheet.LastDay: CellsAreLastDays, sheet.ObtainedOn: CellsAreObtained}[sheet.DatesIn(l.Title)])
	if refusal := fault.As(err); refusal != nil {
		for _, f := range refusal.Fields {
			o.Questions[f.Field] = f.Message.String()
		}
	}
	o.Columns = l.outline()
	for _, k := range r.named[:min(len(r.named), MaxOutlined)] {
		named := Named{InFile: k.InFile, Choice: cmp.Or(k.Value, CreateType), Exists: findType(r.types, k.InFile) >= 0}
		if k.skip {
			named.Choice = SkipType
		}
		o.Qualifications = append(o.Qualifications, named)
	}
	return o, nil
}

func (l layout) outline() []Column {
	const shown, searched = 3, 200
	columns := make([]Column, len(l.Columns))
	for n, heading := range l.Columns {
		columns[n] = Column{Heading: heading, Use: l.uses[n]}
	}
	rows := 0
	for row := range l.Rows() {
		for n := range columns {
			if cell := text.Shorten(row.Text(n), 40); cell != "" && len(columns[n].Sample) < shown && !slices.Contains(columns[n].Sample, cell) {
				columns[n].Sample = append(columns[n].Sample, strings.Clone(cell))
			}
		}
		rows++
		if rows == searched {
			break
		}
	}
	return columns
}

// revise changes a locked draft, so that a confirmation of what it was no longer holds.
func (s *Service) revise(ctx context.Context, by account.Actor, which ID, edit func(bun.Tx, *Import) error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		i, err := lock(ctx, tx, by.Org.ID, which)
		if err != nil {
			return err
		}
		if err := i.requireDraft(); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM import_notes WHERE import_id = ?", i.ID); err != nil {
			return fmt.Errorf("clear an import's notes: %w", err)
		}
		i.Revision++
		if err := edit(tx, &i); err != nil {
			return err
		}
		return save(ctx, tx, i)
	})
}

// Reread has a draft's file read in another way, and forgets what was chosen for its columns.
func (s *Service) Reread(ctx context.Context, by account.Actor, which ID, reading sheet.Options) error {
	o, err := s.Outline(ctx, by, which, func(p *Plan) { *p = Plan{Reading: reading, CreateTypes: true, SkipHidden: true} })
	if err != nil {
		return err
	}
	return s.revise(ctx, by, which, func(_ bun.Tx, i *Import) error {
		i.State, i.Plan, i.Summary = Drafted, o.Plan, Summary{}
		return nil
	})
}

// Check changes a draft's plan, and works out what importing by it would do.
func (s *Service) Check(ctx context.Context, by account.Actor, which ID, edit func(*Plan)) error {
	draft, content, err := s.draft(ctx, by, which)
	if err != nil {
		return err
	}
	endTurn, err := upload.WaitTurn(ctx, content)
	if err != nil {
		return err
	}
	defer endTurn()
	edit(&draft.Plan)
	p, err := s.prepare(ctx, by.Org, draft, content)
	if err != nil {
		return err
	}
	summary, notes, err := s.rehearse(ctx, p)
	if err != nil {
		return err
	}
	summary.Doubts = p.doubts[:min(len(p.doubts), MaxDoubts)]
	return s.revise(ctx, by, which, func(tx bun.Tx, i *Import) error {
		i.State, i.Plan, i.Summary = Checked, draft.Plan, summary
		return insertNotes(ctx, tx, i.ID, notes)
	})
}

// Confirm starts a draft as it was checked at a revision, and returns before it has run.
func (s *Service) Confirm(ctx context.Context, by account.Actor, which ID, revision int) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return s.revise(ctx, by, which, func(tx bun.Tx, i *Import) error {
		switch {
		case i.State != Checked || i.Revision != revision+1:
			return fault.Conflict("This import has changed since it was checked. Look at it again first.")
		case i.Summary.Unanswered() > 0:
			return fault.Conflict("Answer the questions about who is who first.")
		}
		if err := s.start(ctx, tx, by, i); err != nil {
			return err
		}
		return s.Jobs.Add(ctx, tx, workArgs{}, nil)
	})
}

// Discard deletes a draft, with its file.
func (s *Service) Discard(ctx context.Context, by account.Actor, which ID) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return s.revise(ctx, by, which, func(tx bun.Tx, i *Import) error {
		if _, err := tx.NewDelete().Model(i).WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("delete draft: %w", err)
		}
		return nil
	})
}
