package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/sheet"
)

// The words, as keys, that stand in place of a date or in a column of statuses.
var (
	neverWords = strings.Fields("noexpiry never permanent lifetime life indefinite unlimited doesnotexpire neverexpires noexpiration")
	// notHeldWords say that there is nothing to record yet.
	notHeldWords = strings.Fields(`missing pending requested booked planned scheduled enrolled inprogress required notrequired notheld nottrained notstarted
		incomplete failed fail noshow absent cancelled exempt nr didnotattend dna notattended referred notpassed notcompleted notyetcompetent nyc`)
	// dueWords say in a column of statuses that a date is near. In place of the date, they do not say whether it was ever held.
	dueWords    = strings.Fields("due duesoon expiring expiringsoon expiressoon")
	statusWords = map[string]grant.Status{
		"": "", "active": "", "valid": "", "current": "", "ok": "", "indate": "", "attended": "", "competent": "", "achieved": "",
		"complete": "", "completed": "", "passed": "", "pass": "", "certified": "", "qualified": "", "trained": "", "held": "", "compliant": "",
		"expired": grant.Expired, "lapsed": grant.Expired, "overdue": grant.Expired, "outofdate": grant.Expired,
		"suspended": grant.Suspended, "revoked": grant.Revoked, "withdrawn": grant.Revoked, "superseded": grant.Superseded, "renewed": grant.Superseded,
	}
)

// saying is what one cell says of whether a qualification is held.
type saying int

const (
	saysNothing saying = iota
	isHeld
	notHeld
)

func (r *register) readFact(e *entry, row sheet.Row, fact sheet.Fact, column int, grid bool) (says saying, err error) {
	cell := row.Text(column)
	if cell == "" || sheet.IsPlaceholder(cell) {
		return saysNothing, nil
	}
	switch fact {
	case sheet.AwardedBy:
		e.AwardedBy = cell
	case sheet.Number:
		e.Number = cell
	case sheet.Outcome:
		return readStatus(e, cell)
	case sheet.Validity:
		e.months, e.never = monthsIn(cell, r.layout.Columns[column]), e.never || e.LastDay == "" && slices.Contains(neverWords, sheet.Key(cell))
		if e.months == 0 && !slices.Contains(neverWords, sheet.Key(cell)) {
			err = fmt.Errorf("“%.64s” is not a period. Write it like 3 years or 18 months", cell)
		}
	case sheet.ObtainedOn, sheet.LastDay, sheet.NoFact:
		return r.readDay(e, row, fact, column, grid)
	}
	return saysNothing, err
}

func readStatus(e *entry, cell string) (saying, error) {
	key := sheet.Key(cell)
	yes, notBoolean := sheet.ParseBoolean(cell)
	status, known := statusWords[key]
	switch {
	case slices.Contains(notHeldWords, key), notBoolean == nil && !yes:
		return notHeld, nil
	case slices.Contains(dueWords, key) && e.ObtainedOn+e.LastDay != "":
		return isHeld, nil
	case !yes && (!known || key == ""):
		return saysNothing, fmt.Errorf("“%.64s” is not a status. Write active, expired, suspended or revoked, or leave it empty", cell)
	}
	e.status = cmp.Or(status, e.status)
	return isHeld, nil
}

// readDay reads a date, or a word or a tick that stands in its place.
func (r *register) readDay(e *entry, row sheet.Row, fact sheet.Fact, column int, grid bool) (_ saying, err error) {
	cell := row.Text(column)
	if first, _, _ := strings.Cut(cell, " "); cell[0] > '9' && slices.Contains(notHeldWords, sheet.Key(first)) { // "Booked 14/01/2027"
		return notHeld, nil
	}
	if !strings.ContainsAny(cell, "23456789") && len(cell) < 20 { // it may be a word, a 1 or a 0
		key := sheet.Key(cell)
		yes, notBoolean := sheet.ParseBoolean(cell)
		status, isStatus := statusWords[key]
		switch {
		case fact == sheet.LastDay && slices.Contains(neverWords, key):
			e.never = true
			return isHeld, nil
		case slices.Contains(notHeldWords, key), grid && (key == "none" || notBoolean == nil && !yes):
			return notHeld, nil
		case grid && key == "x" && (r.layout.HasCheckMarks(column) || r.layout.HasPlainDates(column)):
			return saysNothing, errors.New("an X here could be a tick or a cross. Write a date, yes or no")
		case grid && key == "1" && r.hasLevels:
			return saysNothing, errors.New("a 1 here could be a tick or a level. Write a date, yes or no")
		case grid && (yes || isStatus && key != ""):
			e.status = status
			return isHeld, nil
		}
	}
	if fact == sheet.LastDay {
		e.LastDay, err = r.date(row, column, sheet.AnyTime, fact)
	} else {
		e.ObtainedOn, err = r.date(row, column, sheet.Past, fact)
	}
	return isHeld, err
}

// date also reads a month, as its last day for a last day, and otherwise as its first.
func (r *register) date(row sheet.Row, column int, tense sheet.Tense, fact sheet.Fact) (calendar.Day, error) {
	order, _ := r.layout.DateOrder(column) // left open, it fails only the cells that need it
	day, err := tense.Parse(row.Cells[column], cmp.Or(order, r.order), r.now)
	if err == nil || fact == sheet.NoFact {
		return calendar.Of(day, time.UTC), err
	}
	for _, layout := range []string{"1/2006", "1.2006", "2006-01", "Jan 2006", "January 2006", "Jan-2006"} {
		if month, notOne := time.Parse(layout, row.Text(column)); notOne == nil && fact == sheet.LastDay {
			return calendar.Of(month.AddDate(0, 1, -1), time.UTC), nil
		} else if notOne == nil {
			return calendar.Of(month, time.UTC), nil
		}
	}
	return "", err
}
