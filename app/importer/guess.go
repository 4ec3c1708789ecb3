package importer

import (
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
	ExternalID: strings.Fields(`externalid staffnumber staffno staffid staffnr staff employeenumber employeeno employeeid empno empid payrollnumber payrollno
		payrollid personnelnumber personnelno personalnummer workerid workernumber volunteerid volunteernumber membernumber memberno memberid
		membershipnumber studentid studentnumber pupilid learnerid matricule personid userid id idnumber`),
	Disabled:   {"disabled"},
	HolderName: {"nameoncredential", "holdername"},
	Status:     {"credentialstatus", "status"},
}

var (
	teamHeadings = strings.Fields(`team teams crew crews site sites group groups department departments depot gang squad shift branch unit location
		division teamname crewname sitename equipe abteilung standort equipo`)
	// notQualifications mark a column of dates or ticks that says something else of a person.
	notQualifications = strings.Fields(`birth birthday born dob start started starting join joined joining hire hired leave leaver leaving left end ended added
		created updated modified timestamp signed login active ready employed consent guest probation`)
	factUses = map[sheet.Fact]Use{sheet.ObtainedOn: ObtainedOn, sheet.LastDay: LastDay, sheet.AwardedBy: AwardedBy, sheet.Number: Number}
)

// guesser gives each column the first use that fits it.
type guesser struct {
	*sheet.File
	uses []Use
}

func (g guesser) give(column int, use Use) {
	if column >= 0 && g.uses[column] == Ignored {
		g.uses[column] = use
	}
}

// free returns the headings, with those that have a use left empty.
func (g guesser) free() []string {
	headings := slices.Clone(g.Columns)
	for column, use := range g.uses {
		if use != Ignored {
			headings[column] = ""
		}
	}
	return headings
}

func (g guesser) byHeading(use Use) {
	for _, key := range usualHeadings[use] {
		column := slices.IndexFunc(g.free(), func(heading string) bool { return sheet.Key(sheet.WithoutRemark(heading)) == key })
		if column >= 0 && (use != ExternalID || g.HoldsIDs(column)) && (use != PersonID || id.Valid(g.First(column))) {
			g.give(column, use)
			return
		}
	}
}

// guess returns a use for each column, and any question about which has the addresses.
func guess(f *sheet.File, types []grant.Type) ([]Use, error) {
	g := guesser{f, make([]Use, len(f.Columns))}
	for column, heading := range f.Columns {
		if strings.HasPrefix(heading, export.ClaimPrefix) {
			g.give(column, Claim)
		}
	}
	email, question := f.EmailColumn()
	if email >= 0 && !sheet.IsSomeoneElses(f.Columns[email]) {
		g.give(email, Email)
	}
	for part, column := range f.NameColumns() {
		g.give(column, []Use{Name, FamilyName}[part])
	}
	for _, use := range []Use{PersonID, ExternalID, Disabled} {
		g.byHeading(use)
	}
	for column, heading := range g.free() {
		if slices.Contains(teamHeadings, sheet.Key(sheet.WithoutRemark(heading))) && findType(types, heading) < 0 {
			g.give(column, Team)
		}
	}
	for column, heading := range g.free() {
		named := sheet.NamesQualification(heading) || sheet.Key(heading) == "type"
		if named && !slices.Contains(g.uses, Qualification) && !f.HoldsDatesOrTicks(column) {
			g.give(column, Qualification)
		}
	}
	if slices.Contains(g.uses, Qualification) || !g.grid(types) {
		g.list(types)
	}
	return g.uses, question
}

// grid finds the columns that are each a qualification, and reports whether there are any.
func (g guesser) grid(types []grant.Type) bool {
	headings := g.free()
	for fact := range factUses { // "Expiry date" alone is a list's
		if column := fact.Find(headings, "", g.HoldsDates); column >= 0 {
			headings[column] = ""
		}
	}
	things := map[string]bool{}
	for column, heading := range headings {
		thing, _ := splitHeading(heading, types)
		unlikely := sheet.Key(thing) == "date" || strings.HasPrefix(heading, "Column ") ||
			slices.ContainsFunc(text.Words(thing), func(word string) bool { return slices.Contains(notQualifications, word) })
		if heading != "" && (findType(types, thing) >= 0 || g.HoldsDatesOrTicks(column) && !unlikely) {
			things[TypeKey(thing)] = true
		}
	}
	for column, heading := range headings { // which takes in "First aid number"
		if thing, _ := splitHeading(heading, types); heading != "" && things[TypeKey(thing)] {
			g.give(column, Grid)
		}
	}
	return len(things) > 0
}

// splitHeading is sheet.FactIn for a heading that is not wholly a type's name.
func splitHeading(heading string, types []grant.Type) (thing string, fact sheet.Fact) {
	if findType(types, heading) >= 0 {
		return heading, sheet.NoFact
	}
	return sheet.FactIn(heading)
}

func (g guesser) list(types []grant.Type) {
	for _, fact := range slices.Sorted(maps.Keys(factUses)) {
		g.give(fact.Find(g.free(), "", g.HoldsDates), factUses[fact])
	}
	if slices.Contains(g.uses, Qualification) && !slices.Contains(g.uses, ObtainedOn) { // the day of the course
		g.give(slices.IndexFunc(g.free(), func(heading string) bool {
			return slices.Contains([]string{"coursedate", "trainingdate", "datetrained"}, sheet.Key(heading))
		}), ObtainedOn)
	}
	if !(layout{uses: g.uses}).isList() {
		for column, use := range g.uses { // a number alone is no qualification
			if use == Number || use == AwardedBy {
				g.uses[column] = Ignored
			}
		}
		return
	}
	g.byHeading(HolderName)
	g.byHeading(Status)
	for column, heading := range g.free() {
		if heading != "" && slices.ContainsFunc(types, func(t grant.Type) bool { return findClaim(t, heading) >= 0 }) {
			g.give(column, Claim)
		}
	}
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
