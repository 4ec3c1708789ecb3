package importer

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/team"
)

// register is a file that has been read.
type register struct {
	*catalogue
	org account.Org
	now time.Time

	people []*person
	known  map[identifier]*person
	notes  []Note

	dateColumns []int
	order       sheet.DateOrder // for the columns that prove none
	hasLevels   bool            // a grid marks skills on a scale
	undated     map[string]bool // what has been said of dates that the file lacks
	asksCells   bool            // some dates of a grid are not explained by their heading
}

func (r *register) note(kind NoteKind, row int, name, column, format string, args ...any) {
	r.notes = append(r.notes, newNote(kind, row, name, column, format, args...))
}

func newNote(kind NoteKind, row int, name, column, format string, args ...any) Note {
	message := fmt.Sprintf(format, args...)
	if !strings.HasSuffix(message, ".") && !strings.HasSuffix(message, "?") { // it is an error's text
		first, size := utf8.DecodeRuneInString(message)
		message = string(unicode.ToUpper(first)) + message[size:] + "."
	}
	return Note{Kind: kind, Row: row, Name: strings.Clone(text.Shorten(name, 200)), Column: column, Message: message}
}

// read reads a file by a plan. With a fault that is a question, the register still has its layout and the qualifications that it names.
func (s *Service) read(ctx context.Context, org account.Org, content upload.Content, p Plan) (*register, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	f, err := sheet.Read(content, p.Reading)
	if err != nil {
		return nil, err
	}
	if f.Detected.Rows == 0 {
		return nil, fault.Invalid("The file has nobody in it. Add a row for each person under the headings.")
	}
	types, err := grant.LoadTypes(ctx, s.DB, org.ID)
	if err != nil {
		return nil, err
	}
	teams, err := team.LoadAll(ctx, s.DB, org.ID)
	if err != nil {
		return nil, err
	}
	var questions fault.Check
	l, err := layoutOf(f, p, types)
	questions.Merge(err)
	r := &register{catalogue: newCatalogue(p, l, types, teams), org: org, now: s.Now(), known: map[identifier]*person{}, undated: map[string]bool{}}
	sources, err := r.sourcesOf(l, p)
	questions.Merge(err)
	for row := range f.Rows() {
		if !row.Hidden || !p.SkipHidden {
			r.readRow(row, sources)
		}
	}
	r.known = nil
	r.noteFile(sources)
	return r, cmp.Or(questions.Err(), r.checkSize())
}

// noteFile says what of the file is not read as it stands.
func (r *register) noteFile(sources []source) {
	l := r.layout
	for _, problem := range l.Problems {
		r.note(Warning, problem.Row, "", problem.Column, "%s", problem.Message)
	}
	if l.Detected.Hidden > 0 {
		r.note(Warning, 0, "", "", "Rows that the sheet hides or filters out (%d) are %s.", l.Detected.Hidden, map[bool]string{true: "left out", false: "read too"}[r.plan.SkipHidden])
	}
	var ignored []string
	for column, use := range l.uses {
		if use == Ignored {
			ignored = append(ignored, "“"+l.Columns[column]+"”")
		}
	}
	if len(ignored) > 0 {
		r.note(Warning, 0, "", "", "These columns are not imported: %s.", strings.Join(ignored, ", "))
	}
	for _, s := range sources {
		if k := s.kind; s.grid && k.missing && !k.create && !k.skip {
			r.note(Problem, l.Detected.HeaderRow, "", k.InFile, "There is no credential type called “%s”. Create it, or let the import create missing types.", k.Label)
		}
	}
}

func (r *register) readRow(row sheet.Row, sources []source) {
	reject := func(p *cellProblem) {
		r.note(Problem, row.Number, cmp.Or(r.nameIn(row), r.layout.cell(row, Email)), p.column, "%s", p.error)
	}
	who, problem := r.personIn(row)
	if problem != nil {
		reject(problem)
		return
	}
	for _, s := range sources {
		e, problem := r.entry(row, s)
		if problem != nil {
			reject(problem)
		}
		if problem != nil && !s.grid { // a list's row is all or nothing
			return
		}
		if problem == nil && e != nil {
			who.entries = append(who.entries, e)
			r.noteUndated(e)
		}
	}
	if problem := r.add(who); problem != nil {
		reject(problem)
	}
}

// noteUndated says, once for the file, what is made of a date that it leaves out.
func (r *register) noteUndated(e *entry) {
	var news string
	switch {
	case e.LastDay != "" && e.ObtainedOn == "":
		news = "Where the file has no day obtained, it is recorded as today, or as the last day if that has passed."
	case e.LastDay == "" && !e.never && e.months+e.kind.ValidForDays+e.kind.ValidForMonths == 0:
		news = e.kind.Label + " has no validity, so where the file has no last day for it, it will never expire."
	}
	if news != "" && !r.undated[news] {
		r.undated[news] = true
		r.note(Warning, 0, "", "", "%s", news)
	}
}
