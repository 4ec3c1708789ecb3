package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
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
		return []identifier{{Name, nameKey(p.Name)}}
	}
	return ids
}

func (r *register) nameIn(row sheet.Row) string {
	return strings.Join(strings.Fields(r.layout.cell(row, Name)+" "+r.layout.cell(row, FamilyName)), " ")
}

var (
	// leaverWords say, of a person, that they have gone.
	leaverWords = strings.Fields("left leaver inactive terminated former resigned retired dismissed disabled ended")
	// summaryWords mark a row that is about the sheet, and no person.
	summaryWords = strings.Fields("total totals number average period frequency compliant compliance percentage legend")
)

// hasLeft reads a yes, a word such as "Leaver", or a day of leaving that has passed.
func (r *register) hasLeft(row sheet.Row) bool {
	cell := r.layout.cell(row, Disabled)
	if cell == "" {
		return false
	}
	if yes, err := sheet.ParseBoolean(cell); err == nil {
		return yes && !hasWord(r.layout.heading(Disabled), []string{"status"})
	}
	day, err := r.date(row, r.layout.at[Disabled], sheet.AnyTime, sheet.NoFact)
	return err == nil && day < r.org.Day(r.now) || slices.Contains(leaverWords, sheet.Key(cell))
}

// isNobody reports whether a row with only a name to go by is a total, or the title of a section: one word in capitals, alone in its row.
func isNobody(name string, row sheet.Row) bool {
	filled := 0
	for column := range row.Cells {
		filled += min(len(row.Text(column)), 1)
	}
	isTitle := filled == 1 && len(row.Cells) > 1 && !strings.Contains(name, " ") && name == strings.ToUpper(name) && name != strings.ToLower(name)
	return name == "" || sheet.IsNoName(name) || strings.Contains(name, "%") || hasWord(name, summaryWords) || isTitle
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
	p.disabled = r.hasLeft(row)
	switch onlyName := p.Email+p.ExternalID+p.ownID == ""; {
	case name.Err() != nil:
		return nil, &cellProblem{l.heading(Name), name.Err()}
	case external.Err() != nil:
		return nil, &cellProblem{l.heading(ExternalID), external.Err()}
	case onlyName && isNobody(p.Name, row):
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

// nameKey is the same for "Silva, Ana" and "ANA SILVA".
func nameKey(name string) string { return strings.Join(givenFirst(name), " ") }
