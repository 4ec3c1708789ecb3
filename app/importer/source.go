package importer

import (
	"cmp"
	"slices"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
)

// source is the columns that give one entry of a row.
type source struct {
	kind   *kind // nil where a column names it
	facts  map[sheet.Fact]int
	grid   bool
	months int // of validity, if a heading gives it
}

// sourcesOf returns those of a layout, or the question that must be answered first.
func (r *register) sourcesOf(l layout, p Plan) (sources []source, err error) {
	var c fault.Check
	if l.isList() {
		list := source{facts: map[sheet.Fact]int{}}
		for fact, use := range factUses {
			if column, used := l.at[use]; used {
				list.facts[fact] = column
			}
		}
		switch {
		case l.has(Qualification):
		case p.OneType != "":
			list.kind = r.kind(p.OneType)
		case l.Detected.Sheet != "" && findType(r.types, l.Detected.Sheet) >= 0:
			list.kind = r.kind(l.Detected.Sheet)
			r.note(Warning, 0, "", "", "The rows are taken for %s, which is the sheet's name.", list.kind.Label)
		default:
			c.Add("type", "No column says which qualification the dates are for. Name the type.")
		}
		sources = append(sources, list)
	}
	for column, use := range l.uses {
		if use == Grid {
			sources = r.addToGrid(&c, sources, column)
		}
		if (use == Grid || use == Ignored && l.has(Grid) && slices.Contains(l.uses[:column], Name)) && l.HoldsLevels(column) {
			r.hasLevels = true
		}
	}
	for _, s := range sources {
		for _, fact := range []sheet.Fact{sheet.ObtainedOn, sheet.LastDay} {
			if column, used := s.facts[fact]; used && (s.kind == nil || !s.kind.skip) {
				r.dateColumns = append(r.dateColumns, column)
			}
		}
	}
	r.settleOrder(&c)
	return sources, c.Err()
}

func (r *register) addToGrid(c *fault.Check, sources []source, column int) []source {
	t := r.layout.topics[column]
	k := r.kind(cmp.Or(t.thing, r.layout.Columns[column]))
	fact := t.fact
	if fact == sheet.NoFact {
		fact = r.factOfDates(c, column, k)
	}
	at := slices.IndexFunc(sources, func(s source) bool {
		_, taken := s.facts[fact]
		return s.grid && s.kind == k && !taken
	})
	if at < 0 {
		return append(sources, source{kind: k, grid: true, months: t.months, facts: map[sheet.Fact]int{fact: column}})
	}
	sources[at].facts[fact], sources[at].months = column, cmp.Or(sources[at].months, t.months)
	return sources
}

// factOfDates says what the dates are in a column of a grid whose heading does not.
func (r *register) factOfDates(c *fault.Check, column int, k *kind) sheet.Fact {
	l := r.layout
	for other, t := range l.topics { // beside "First aid expiry", "First aid" is the day obtained
		if l.uses[other] == Grid && t.thing != "" && r.kind(t.thing) == k {
			if opposite, found := map[sheet.Fact]sheet.Fact{sheet.LastDay: sheet.ObtainedOn, sheet.ObtainedOn: sheet.LastDay}[t.fact]; found {
				return opposite
			}
		}
	}
	fact := cmp.Or(map[Cells]sheet.Fact{CellsAreLastDays: sheet.LastDay, CellsAreObtained: sheet.ObtainedOn}[r.plan.Cells], sheet.DatesIn(l.Title))
	if l.HasDates(column) && r.plan.Cells == "" && !r.asksCells && !k.skip {
		r.asksCells = true
		if fact == sheet.NoFact {
			c.Add("cells", "Are the dates under “%s” last days, or the days on which it was obtained? Choose which (cells: last-day or obtained).", l.Columns[column])
		} else {
			r.note(Warning, 0, "", "", "The dates are read as %s, as the title says.", map[sheet.Fact]string{sheet.LastDay: "last days", sheet.ObtainedOn: "days obtained"}[fact])
		}
	}
	return cmp.Or(fact, sheet.LastDay) // a column of ticks has no dates
}

// settleOrder gives the columns whose dates read both ways the order that the others prove, since one person wrote them all.
func (r *register) settleOrder(c *fault.Check) {
	var proven []sheet.DateOrder
	var question error
	for _, column := range r.dateColumns {
		order, err := r.layout.DateOrder(column)
		question = cmp.Or(question, err)
		if order != "" {
			proven = append(proven, order)
		}
	}
	if proven = slice.Distinct(proven); len(proven) == 1 {
		r.order = proven[0]
	} else if question != nil {
		c.Add("dateOrder", "%s", question)
	}
}
