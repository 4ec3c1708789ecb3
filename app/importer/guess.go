package importer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/export"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/sheet"
)

// usualHeadings are keys, the surest first.
var usualHeadings = map[Use][]string{
	PersonID: {"personid", "laurelid"},
	ExternalID: strings.Fields(`externalid staffnumber staffno staffid staffnr staff employeenumber employeeno employeeid emp empno empid payrollnumber payrollno
		payrollid personnelnumber personnelno personalnummer workerid workernumber volunteerid volunteernumber membernumber memberno memberid
		membershipnumber studentid studentnumber pupilid learnerid matricule personid userid id idnumber`),
	Disabled:   strings.Fields("disabled employmentstatus staffstatus employeestatus leaver left leavingdate leavedate dateleft terminationdate"),
	HolderName: {"nameoncredential", "holdername"},
}

var (
	teamHeadings = strings.Fields(`team teams crew crews site sites group groups department departments dept depot gang squad shift branch unit location
		division teamname crewname sitename equipe abteilung standort equipo`)
	// notQualifications mark a column of dates or ticks that says something else of a person.
	notQualifications = strings.Fields(`birth birthday born dob start started starting join joined joining hire hired leave leaver leaving left end ended added
		created updated modified timestamp signed login active ready employed consent guest probation required requirement needs needed booked planned assigned
		review reviewed note notes comment comments time contract`)
	factUses = map[sheet.Fact]Use{
		sheet.ObtainedOn: ObtainedOn, sheet.LastDay: LastDay, sheet.AwardedBy: AwardedBy, sheet.Number: Number, sheet.Outcome: Status, sheet.Validity: ValidFor,
	}
	// courseDays head the day of a list's course.
	courseDays = strings.Fields("coursedate trainingdate datetrained dateoftraining dateofcourse dateattended")
	// asideWords mark a column of a list's dates that is surely neither the day obtained nor the last.
	asideWords = slices.DeleteFunc(slices.Clone(notQualifications), func(word string) bool { return word == "end" || word == "review" })
)

// guesser gives each column the first use that fits it.
type guesser struct {
	*sheet.File
	types  []grant.Type
	uses   []Use
	given  map[int]bool // the columns whose use the caller has said
	topics []topic
}

func newGuesser(f *sheet.File, types []grant.Type) *guesser {
	return &guesser{File: f, types: types, uses: make([]Use, len(f.Columns)), given: map[int]bool{}}
}

func (g *guesser) has(use Use) bool { return slices.Contains(g.uses, use) }

func (g *guesser) isFree(column int) bool { return g.uses[column] == Ignored && !g.given[column] }

func (g *guesser) give(column int, use Use) {
	if column >= 0 && g.isFree(column) && !(slices.Contains(single, use) && g.has(use)) {
		g.uses[column] = use
	}
}

// free returns the headings, with those that have a use left empty.
func (g *guesser) free() []string {
	headings := slices.Clone(g.Columns)
	for column := range g.uses {
		if !g.isFree(column) {
			headings[column] = ""
		}
	}
	return headings
}

func (g *guesser) byHeading(use Use) {
	for _, key := range usualHeadings[use] {
		column := slices.IndexFunc(g.free(), func(heading string) bool { return sheet.Key(sheet.WithoutRemark(heading)) == key })
		if column >= 0 && (use != ExternalID || g.HoldsIDs(column)) && (use != PersonID || id.Valid(g.First(column))) {
			g.give(column, use)
			return
		}
	}
}

// guess gives the columns their uses, and returns any question about them. What the caller has said of a grid's dates also holds for a list's.
func (g *guesser) guess(cells Cells) (question string) {
	for column, heading := range g.Columns {
		if strings.HasPrefix(heading, export.ClaimPrefix) {
			g.give(column, Claim)
		}
	}
	email, err := g.EmailColumn()
	if err != nil && !g.has(Email) {
		question = err.Error() + " (column: its heading, then :email)"
	}
	if email >= 0 && !sheet.IsSomeoneElses(g.Columns[email]) {
		g.give(email, Email)
	}
	for part, column := range g.NameColumns() {
		g.give(column, []Use{Name, FamilyName}[part])
	}
	for _, use := range []Use{PersonID, ExternalID, Disabled} {
		g.byHeading(use)
	}
	for column, heading := range g.free() {
		if slices.Contains(teamHeadings, sheet.Key(sheet.WithoutRemark(heading))) && findType(g.types, heading) < 0 {
			g.give(column, Team)
		}
	}
	question = cmp.Or(question, g.qualification())
	g.topics = topicsOf(g.File, g.types, g.isQualification)
	if g.has(Qualification) || !g.grid() {
		question = cmp.Or(question, g.list(cells))
	}
	if !(layout{uses: g.uses}).isList() { // so a status is a person's
		g.give(slices.IndexFunc(g.free(), func(heading string) bool { return sheet.Key(heading) == "status" }), Disabled)
	}
	return question
}

// qualification finds the column that says which qualification a row is about.
func (g *guesser) qualification() (question string) {
	for column, heading := range g.free() {
		plain := withoutRepeatMark(heading)
		if !(sheet.NamesQualification(plain) || sheet.Key(heading) == "type") || g.HoldsDatesOrTicks(column) {
			continue
		}
		if at := slices.Index(g.uses, Qualification); at >= 0 && plain != heading && sheet.Key(plain) == sheet.Key(withoutRepeatMark(g.Columns[at])) {
			return fmt.Sprintf("“%s” and “%s” both name a qualification. Give each qualification a row of its own, or import one column at a time (column: %[2]s:none).", g.Columns[at], heading)
		}
		g.give(column, Qualification)
	}
	return ""
}

// isQualification reports whether a column has one qualification's dates or ticks.
func (g *guesser) isQualification(column int, t topic) bool {
	switch {
	case g.uses[column] == Grid:
		return true
	case !g.isFree(column) || t.thing == "":
		return false
	case findType(g.types, t.thing) >= 0:
		return true
	case strings.HasPrefix(t.thing, "Column "), sheet.IsVerdict(t.thing), sheet.NamesQualification(t.thing), hasWord(t.thing, notQualifications):
		return false
	}
	return t.fact == sheet.LastDay || t.fact == sheet.ObtainedOn || g.HoldsDatesOrTicks(column) || g.HasPlainDates(column)
}

func hasWord(heading string, among []string) bool {
	return slices.ContainsFunc(text.Words(heading), func(word string) bool { return slices.Contains(among, word) })
}

// grid finds the columns that are each about a qualification, and reports whether there are any.
func (g *guesser) grid() bool {
	things := map[string]bool{}
	for column, t := range g.topics {
		// "Card expiry" is a list's.
		ofList := t.fact.Find([]string{g.Columns[column]}, "", func(int) bool { return true }) == 0 && findType(g.types, t.thing) < 0
		if !ofList && g.isQualification(column, t) {
			things[TypeKey(t.thing)] = true
		}
	}
	for column, t := range g.topics { // which takes in "First aid number"
		if t.thing != "" && things[TypeKey(t.thing)] {
			g.give(column, Grid)
		}
	}
	return len(things) > 0
}

// list finds the columns of a list's facts, and asks about a column of dates that may be one of them.
func (g *guesser) list(cells Cells) (question string) {
	g.give(sheet.ObtainedOn.Find(g.free(), "", g.HoldsDates), ObtainedOn)
	g.give(sheet.LastDay.Find(g.free(), "", g.HoldsDates), LastDay)
	if !(layout{uses: g.uses}).isList() { // a number alone is no qualification
		return ""
	}
	for _, fact := range slices.Sorted(maps.Keys(factUses)) {
		g.give(fact.Find(g.free(), "", g.HoldsDates), factUses[fact])
	}
	g.byHeading(HolderName)
	for column, heading := range g.free() {
		switch key := sheet.Key(heading); {
		case heading == "":
		case slices.ContainsFunc(g.types, func(t grant.Type) bool { return findClaim(t, heading) >= 0 }):
			g.give(column, Claim)
		case slices.Contains(courseDays, key), key == "date" && g.has(LastDay):
			g.give(column, ObtainedOn)
		case sheet.IsVerdict(heading) && !g.HasPlainDates(column):
			g.give(column, Status)
		}
	}
	for column, heading := range g.free() {
		if heading == "" || g.has(LastDay) || !g.HoldsDates(column) || hasWord(heading, asideWords) {
			continue
		}
		if cells == "" {
			return fmt.Sprintf("What are the dates under “%s”? If they are last days and are left out, these credentials would outlast them (column: %[1]s:last_day, :obtained_on or :none).", heading)
		}
		g.give(column, map[Cells]Use{CellsAreLastDays: LastDay, CellsAreObtained: ObtainedOn}[cells])
	}
	return ""
}

// findType returns which type has a label or value, or -1. One spelt just so wins over one that is only alike.
func findType(types []grant.Type, name string) int {
	for _, same := range []func(grant.Type) bool{
		func(t grant.Type) bool { return t.Value == name },
		func(t grant.Type) bool { return strings.EqualFold(t.Label, name) },
		func(t grant.Type) bool {
			return TypeKey(name) != "" && (TypeKey(t.Label) == TypeKey(name) || TypeKey(t.Value) == TypeKey(name))
		},
	} {
		if at := slices.IndexFunc(types, same); at >= 0 {
			return at
		}
	}
	return -1
}

// findClaim returns which of a type's claims a heading names, or -1.
func findClaim(t grant.Type, heading string) int {
	if name, exported := strings.CutPrefix(heading, export.ClaimPrefix); exported {
		return slices.IndexFunc(t.Claims, func(d grant.Definition) bool { return d.Name == name })
	}
	key := sheet.Key(heading)
	return slices.IndexFunc(t.Claims, func(d grant.Definition) bool {
		return key != "" && (sheet.Key(d.Name) == key || sheet.Key(d.Label) == key)
	})
}
