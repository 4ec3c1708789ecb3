package importer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/export"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
)

// The words, as keys, that stand in place of a date or in a column of statuses.
var (
	neverWords = strings.Fields("noexpiry never permanent lifetime life indefinite unlimited doesnotexpire neverexpires noexpiration")
	// notHeldWords say that there is nothing to record yet.
	notHeldWords = strings.Fields(`missing pending requested booked planned scheduled enrolled inprogress required notrequired notheld nottrained notstarted
		incomplete failed fail noshow absent cancelled exempt nr`)
	statusWords = map[string]grant.Status{
		"": "", "active": "", "valid": "", "current": "", "ok": "", "expiring": "", "expiringsoon": "", "expiressoon": "", "due": "", "duesoon": "", "indate": "",
		"complete": "", "completed": "", "passed": "", "pass": "", "certified": "", "qualified": "", "trained": "", "held": "", "compliant": "",
		"expired": grant.Expired, "lapsed": grant.Expired, "overdue": grant.Expired, "outofdate": grant.Expired,
		"suspended": grant.Suspended, "revoked": grant.Revoked, "withdrawn": grant.Revoked, "superseded": grant.Superseded, "renewed": grant.Superseded,
	}
)

// entry is one qualification of one person, as the file has it.
type entry struct {
	row    int
	column string // to blame
	kind   *kind
	grant.Facts
	never      bool         // the file says that it does not expire
	status     grant.Status // what the file says, or "" to go by the dates
	holderName string
	claims     grant.Claims
}

// source is the columns that give one entry of a row.
type source struct {
	kind  *kind // nil where a column names it
	facts map[sheet.Fact]int
	grid  bool
}

// sources returns those of a layout, or the question that must be answered first.
func (r *register) sourcesOf(l layout, p Plan) (sources []source, err error) {
	var c fault.Check
	if l.isList() {
		list := source{facts: map[sheet.Fact]int{}}
		for fact, use := range factUses {
			if column, used := l.at[use]; used {
				list.facts[fact] = column
			}
		}
		if !l.has(Qualification) && p.OneType == "" {
			c.Add("type", "No column says which qualification the dates are for. Name the type.")
		} else if !l.has(Qualification) {
			list.kind = r.kind(p.OneType)
		}
		sources = append(sources, list)
	}
	for column, use := range l.uses {
		if use == Grid {
			sources = r.addToGrid(&c, sources, column)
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
	l := r.layout
	thing, fact := splitHeading(l.Columns[column], r.types)
	k := r.kind(thing)
	if fact == sheet.NoFact {
		titled := sheet.DatesIn(l.Title)
		fact = cmp.Or(map[Cells]sheet.Fact{CellsAreLastDays: sheet.LastDay, CellsAreObtained: sheet.ObtainedOn}[r.plan.Cells], titled)
		if l.HasDates(column) && r.plan.Cells == "" && !r.asksCells && !k.skip {
			r.asksCells = true
			if fact == sheet.NoFact {
				c.Add("cells", "Are the dates under “%s” last days, or the days on which it was obtained? Choose which (cells: last-day or obtained).", thing)
			} else {
				r.note(Warning, 0, "", "", "The dates are read as %s, as the title says.", map[sheet.Fact]string{sheet.LastDay: "last days", sheet.ObtainedOn: "days obtained"}[fact])
			}
		}
		fact = cmp.Or(fact, sheet.LastDay) // a column of ticks has no dates
	}
	at := slices.IndexFunc(sources, func(s source) bool {
		_, taken := s.facts[fact]
		return s.grid && s.kind == k && !taken
	})
	if at < 0 {
		return append(sources, source{kind: k, grid: true, facts: map[sheet.Fact]int{fact: column}})
	}
	sources[at].facts[fact] = column
	return sources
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

func (r *register) date(row sheet.Row, column int, tense sheet.Tense) (calendar.Day, error) {
	order, _ := r.layout.DateOrder(column) // left open, it fails only the cells that need it
	day, err := tense.Parse(row.Cells[column], cmp.Or(order, r.order), r.now)
	return calendar.Of(day, time.UTC), err
}

// cellProblem is what is wrong with one cell.
type cellProblem struct {
	column string
	error
}

// entry reads what a row says of one qualification. It is nil if the person does not hold it.
func (r *register) entry(row sheet.Row, s source) (*entry, *cellProblem) {
	l := r.layout
	e := &entry{row: row.Number, kind: s.kind, column: l.heading(Qualification)}
	held := false
	if s.kind == nil && l.cell(row, Qualification) != "" {
		e.kind, held = r.kind(l.cell(row, Qualification)), true
	}
	if e.kind != nil && e.kind.skip || s.grid && e.kind.missing && !e.kind.create {
		return nil, nil
	}
	for _, fact := range slices.Sorted(maps.Keys(s.facts)) {
		column := s.facts[fact]
		if s.kind != nil && e.column == "" {
			e.column = l.Columns[column]
		}
		says, err := r.readFact(e, row, fact, column, s.grid)
		if err != nil {
			return nil, &cellProblem{l.Columns[column], err}
		}
		if says == notHeld {
			return nil, nil
		}
		held = held || says == isHeld
	}
	switch {
	case !held:
		return nil, nil
	case e.kind == nil:
		return nil, &cellProblem{e.column, errors.New("the row does not say which qualification it is about")}
	case e.kind.missing && !e.kind.create:
		return nil, &cellProblem{e.column, fmt.Errorf("there is no credential type called “%.100s”. Create it, or let the import create missing types", e.kind.Label)}
	case s.grid:
		return e, r.check(e, s)
	}
	status := sheet.Key(l.cell(row, Status))
	if slices.Contains(notHeldWords, status) {
		r.note(Warning, row.Number, r.nameIn(row), l.heading(Status), "%s is not recorded, because its status is “%s”.", e.kind.Label, l.cell(row, Status))
		return nil, nil
	}
	said, known := statusWords[status]
	if !known {
		return nil, &cellProblem{l.heading(Status), fmt.Errorf("“%.64s” is not a status. Write active, expired, suspended or revoked, or leave it empty", l.cell(row, Status))}
	}
	e.status, e.holderName = cmp.Or(said, e.status), l.cell(row, HolderName)
	if problem := r.readClaims(e, row); problem != nil {
		return nil, problem
	}
	return e, r.check(e, s)
}

// saying is what one cell says of whether a qualification is held.
type saying int

const (
	saysNothing saying = iota
	isHeld
	notHeld
)

func (r *register) readFact(e *entry, row sheet.Row, fact sheet.Fact, column int, grid bool) (saying, error) {
	cell := row.Text(column)
	if cell == "" || sheet.IsPlaceholder(cell) {
		return saysNothing, nil
	}
	switch fact {
	case sheet.AwardedBy:
		e.AwardedBy = cell
		return saysNothing, nil
	case sheet.Number:
		e.Number = cell
		return saysNothing, nil
	case sheet.ObtainedOn, sheet.LastDay, sheet.NoFact:
	}
	if !strings.ContainsAny(cell, "23456789") && len(cell) < 20 { // it may be a word, a 1 or a 0
		key := sheet.Key(cell)
		yes, err := sheet.ParseBoolean(cell)
		status, isStatus := statusWords[key]
		switch {
		case fact == sheet.LastDay && slices.Contains(neverWords, key):
			e.never = true
			return isHeld, nil
		case slices.Contains(notHeldWords, key), grid && (key == "none" || err == nil && !yes):
			return notHeld, nil
		case grid && (yes || isStatus && key != ""):
			e.status = status
			return isHeld, nil
		}
	}
	var err error
	if fact == sheet.LastDay {
		e.LastDay, err = r.date(row, column, sheet.AnyTime)
	} else {
		e.ObtainedOn, err = r.date(row, column, sheet.Past)
	}
	return isHeld, err
}

func (r *register) readClaims(e *entry, row sheet.Row) *cellProblem {
	for _, column := range slices.Sorted(maps.Keys(e.kind.claims)) {
		d, cell, heading := e.kind.claims[column], row.Text(column), r.layout.Columns[column]
		exported := strings.HasPrefix(heading, export.ClaimPrefix)
		if cell == "" || sheet.IsPlaceholder(cell) && !d.Required && !exported {
			continue
		}
		var err error
		switch {
		case d.Type == grant.Date:
			var day calendar.Day
			day, err = r.date(row, column, sheet.TenseOf(d.Name, d.Label, heading))
			cell = string(day)
		case d.Type == grant.Number && !exported:
			var number json.Number
			number, err = r.layout.Number(row, column)
			cell = string(number)
		case d.Type == grant.Boolean:
			var yes bool
			yes, err = sheet.ParseBoolean(cell)
			cell = strconv.FormatBool(yes)
		}
		if err != nil {
			return &cellProblem{heading, err}
		}
		e.claims = e.claims.With(grant.Claims{d.Name: d.FromText(cell)})
	}
	return nil
}

// check holds an entry to the rules of a grant.
func (r *register) check(e *entry, s source) *cellProblem {
	var c fault.Check
	today := r.org.Day(r.now)
	e.Facts = e.Facts.Check(&c, today)
	e.holderName = grant.CheckHolderName(&c, e.holderName)
	if len(e.kind.Claims) > 0 {
		e.claims = e.kind.Claims.Check(&c, e.claims)
	}
	if refusal := fault.As(c.Err()); refusal != nil {
		fields := map[string]sheet.Fact{
			grant.ObtainedOnField: sheet.ObtainedOn, grant.LastDayField: sheet.LastDay, grant.AwardedByField: sheet.AwardedBy, grant.NumberField: sheet.Number,
		}
		if column, used := s.facts[fields[refusal.Fields[0].Field]]; used {
			return &cellProblem{r.layout.Columns[column], refusal}
		}
		return &cellProblem{e.column, refusal}
	}
	if lastDay := e.completed(today).LastDay; e.status == grant.Expired && (lastDay == "" || lastDay >= today) {
		return &cellProblem{e.column, errors.New("it is marked as expired, but has no last day in the past. Give the day on which it ended")}
	}
	return nil
}

// completed fills in the dates that the file leaves out.
func (e *entry) completed(today calendar.Day) grant.Facts {
	facts := e.kind.Complete(e.Facts, today)
	if e.never {
		facts.LastDay = ""
	}
	return facts
}
