package importer

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/export"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

// entry is one qualification of one person, as the file has it.
type entry struct {
	row    int
	column string // to blame
	kind   *kind
	grant.Facts
	months     int          // of validity, if the file gives it
	never      bool         // the file says that it does not expire
	status     grant.Status // what the file says, or "" to go by the dates
	holderName string
	claims     grant.Claims
}

// cellProblem is what is wrong with one cell.
type cellProblem struct {
	column string
	error
}

// entry reads what a row says of one qualification. It is nil if the person does not hold it.
func (r *register) entry(row sheet.Row, s source) (*entry, *cellProblem) {
	l := r.layout
	e := &entry{row: row.Number, kind: s.kind, column: l.heading(Qualification), months: s.months}
	named := s.kind == nil && !sheet.IsMissing(l.cell(row, Qualification))
	if named && r.namesSeveral(l.cell(row, Qualification)) {
		return nil, &cellProblem{e.column, errors.New("it names several qualifications. Give each a row of its own")}
	}
	if named {
		e.kind = r.kind(l.cell(row, Qualification))
	}
	if e.kind != nil && e.kind.skip || s.grid && e.kind.missing && !e.kind.create {
		return nil, nil
	}
	says, problem := r.readFacts(e, row, s)
	switch {
	case problem != nil:
		return nil, problem
	case says == notHeld, says == saysNothing && !named:
		return nil, nil
	case e.kind == nil:
		return nil, &cellProblem{e.column, errors.New("the row does not say which qualification it is about")}
	case e.kind.missing && !e.kind.create:
		return nil, &cellProblem{e.column, fmt.Errorf("there is no credential type called “%.100s”. Create it, or let the import create missing types", e.kind.Label)}
	case s.grid:
		return e, r.check(e, s)
	}
	e.holderName = l.cell(row, HolderName)
	if problem := r.readClaims(e, row); problem != nil {
		return nil, problem
	}
	return e, r.check(e, s)
}

// readFacts reads a source's cells, any one of which may say that the qualification is not held.
func (r *register) readFacts(e *entry, row sheet.Row, s source) (all saying, _ *cellProblem) {
	l := r.layout
	for _, fact := range slices.Sorted(maps.Keys(s.facts)) {
		column := s.facts[fact]
		if s.kind != nil && e.column == "" {
			e.column = l.Columns[column]
		}
		says, err := r.readFact(e, row, fact, column, s.grid)
		if err != nil {
			return all, &cellProblem{l.Columns[column], err}
		}
		if says == notHeld && e.kind != nil && (!s.grid || all == isHeld) {
			r.note(Warning, row.Number, r.nameIn(row), l.Columns[column], "%s is not recorded, because this says “%s”.", e.kind.Label, row.Text(column))
		}
		if says == notHeld {
			return notHeld, nil
		}
		all = max(all, says)
	}
	obtained, asked := s.facts[sheet.ObtainedOn]
	if last, used := s.facts[sheet.LastDay]; asked && used && e.kind != nil && e.LastDay != "" && sheet.IsMissing(row.Text(obtained)) && hasWord(l.Columns[last], []string{"due"}) {
		r.note(Warning, row.Number, r.nameIn(row), l.Columns[obtained], "%s is not recorded: it is due, but nothing says that it was ever completed.", e.kind.Label)
		return notHeld, nil
	}
	return all, nil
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
			day, err = r.date(row, column, sheet.TenseOf(d.Name, d.Label, heading), sheet.NoFact)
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
	kind := e.kind.Type
	if e.months > 0 {
		kind.ValidForMonths = e.months
	}
	facts := kind.Complete(e.Facts, today)
	if e.never {
		facts.LastDay = ""
	}
	return facts
}
