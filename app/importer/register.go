package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/team"
)

// person is someone in the file, with all that its rows say of them.
type person struct {
	row int // their first
	account.Details
	givenName, familyName string // if the file has them apart
	ownID                 string // Laurel's, from an export
	disabled              bool
	teams                 []*team.Team
	entries               []*entry

	// These are set by match.
	is      id.Person // empty for someone new
	leftOut bool
}

func (p *person) called() string { return cmp.Or(p.Name, p.Email, p.ExternalID) }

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
	asksCells   bool            // some dates of a grid are not explained by their heading
}

// identifier is one way in which a row says who it is.
type identifier struct {
	use   Use
	value string
}

// identifiers are the surest first. A name counts only for someone who has no other.
func (p *person) identifiers() (ids []identifier) {
	for _, i := range []identifier{{PersonID, p.ownID}, {ExternalID, p.ExternalID}, {Email, strings.ToLower(p.Email)}} {
		if i.value != "" {
			ids = append(ids, i)
		}
	}
	if len(ids) == 0 {
		return []identifier{{Name, text.Fold(p.Name)}}
	}
	return ids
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
	r := &register{catalogue: newCatalogue(p, l, types, teams), org: org, now: s.Now(), known: map[identifier]*person{}}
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

func (r *register) nameIn(row sheet.Row) string {
	return strings.Join(strings.Fields(r.layout.cell(row, Name)+" "+r.layout.cell(row, FamilyName)), " ")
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
		}
	}
	if problem := r.add(who); problem != nil {
		reject(problem)
	}
}

func (r *register) personIn(row sheet.Row) (*person, *cellProblem) {
	l := r.layout
	for _, damage := range row.Problems {
		if column := l.Column(damage.Column); column < 0 || l.uses[column] != Ignored {
			return nil, &cellProblem{damage.Column, errors.New(damage.Message)}
		}
	}
	p := &person{row: row.Number, ownID: strings.ToLower(l.cell(row, PersonID))}
	if l.has(FamilyName) {
		p.givenName, p.familyName = l.cell(row, Name), l.cell(row, FamilyName)
	}
	var err error
	if cell := l.cell(row, Email); !sheet.IsMissing(cell) && !sheet.SaysNoEmail(cell) {
		p.Email, p.Name, err = sheet.ParseEmail(cell)
	}
	if err != nil {
		return nil, &cellProblem{l.heading(Email), err}
	}
	var name, external fault.Check
	p.Name = name.Line("name", "name", cmp.Or(r.nameIn(row), p.Name), 200)
	p.ExternalID = account.CheckExternalID(&external, "external_id", l.cell(row, ExternalID))
	if cell := l.cell(row, Disabled); cell != "" {
		p.disabled, err = sheet.ParseBoolean(cell)
	}
	switch onlyName := p.Email+p.ExternalID+p.ownID == ""; {
	case name.Err() != nil:
		return nil, &cellProblem{l.heading(Name), name.Err()}
	case external.Err() != nil:
		return nil, &cellProblem{l.heading(ExternalID), external.Err()}
	case err != nil:
		return nil, &cellProblem{l.heading(Disabled), err}
	case onlyName && (p.Name == "" || sheet.IsNoName(p.Name)):
		return nil, &cellProblem{l.heading(Name), errors.New("the row does not say who it is about")}
	}
	return p, r.readTeams(p, row)
}

func (r *register) readTeams(p *person, row sheet.Row) *cellProblem {
	for column, use := range r.layout.uses {
		if use != Team || sheet.IsMissing(row.Text(column)) {
			continue
		}
		for _, name := range teamsIn(r.layout.Columns[column], row.Text(column)) {
			t, err := r.team(name)
			if err != nil {
				return &cellProblem{r.layout.Columns[column], err}
			}
			p.teams = append(p.teams, t)
		}
	}
	return nil
}

// add takes in a row's person, who may have had a row before. Rows that could be two people are never made one.
func (r *register) add(p *person) *cellProblem {
	var earlier *person
	var by identifier
	for _, i := range p.identifiers() {
		other := r.known[i]
		if other != nil && earlier != nil && other != earlier {
			return &cellProblem{r.layout.heading(i.use), fmt.Errorf("this is also in row %d, but “%s” says that this is the person of row %d", other.row, r.layout.heading(by.use), earlier.row)}
		}
		if earlier == nil {
			earlier, by = other, i
		}
	}
	if earlier == nil {
		earlier = p
		r.people = append(r.people, p)
	} else if err := r.merge(earlier, p, by); err != nil {
		return &cellProblem{r.layout.heading(by.use), err}
	}
	earlier.teams = slice.Distinct(earlier.teams)
	for _, i := range earlier.identifiers() {
		r.known[i] = earlier
	}
	return nil
}

func (r *register) merge(into, p *person, by identifier) error {
	differ := func(a, b string) bool { return a != "" && b != "" && !strings.EqualFold(a, b) }
	otherTeams := len(p.teams) > 0 && len(into.teams) > 0 && slices.ContainsFunc(p.teams, func(t *team.Team) bool { return !slices.Contains(into.teams, t) })
	switch {
	case differ(into.ownID, p.ownID), differ(into.ExternalID, p.ExternalID), differ(into.Email, p.Email), !namesAgree(into.Name, p.Name):
		return fmt.Errorf("this is also in row %d, which seems to be someone else. Each person needs their own, or none", into.row)
	case by.use == Name && (!r.layout.isList() || otherTeams):
		return fmt.Errorf("row %d has the same name, and nothing says whether it is the same person. Give them staff numbers or email addresses", into.row)
	}
	into.Name, into.Email, into.ExternalID = cmp.Or(into.Name, p.Name), cmp.Or(into.Email, p.Email), cmp.Or(into.ExternalID, p.ExternalID)
	into.ownID = cmp.Or(into.ownID, p.ownID)
	into.teams, into.entries = append(into.teams, p.teams...), append(into.entries, p.entries...)
	return nil
}

// namesAgree reports whether two names could be one person's. A family name may change, but "Mia Stone" is not "Leo Stone".
func namesAgree(a, b string) bool {
	if a == b || a == "" || b == "" {
		return true
	}
	short, long := givenFirst(a), givenFirst(b)
	if len(short) > len(long) {
		short, long = long, short
	}
	within := !slices.ContainsFunc(short, func(word string) bool { return !slices.Contains(long, word) })
	return within || strings.HasPrefix(short[0], long[0]) || strings.HasPrefix(long[0], short[0])
}

// givenFirst returns the folded words of a name, turning "Silva, Ana" round.
func givenFirst(name string) []string {
	family, given, _ := strings.Cut(text.Fold(name), ",")
	return strings.FieldsFunc(given+" "+family, func(r rune) bool { return r == ' ' || r == '.' || r == '-' })
}
