package importer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

// Use is what a column holds.
type Use string

const (
	Ignored Use = ""

	Name       Use = "name"
	FamilyName Use = "family_name" // which follows Name
	Email      Use = "email"
	ExternalID Use = "external_id"
	PersonID   Use = "person_id" // Laurel's own, from an export
	Disabled   Use = "disabled"
	Team       Use = "team"

	// These make a list: a row is a person and one qualification.
	Qualification Use = "qualification"
	Status        Use = "status"
	HolderName    Use = "holder_name"
	ObtainedOn    Use = "obtained_on"
	LastDay       Use = "last_day"
	AwardedBy     Use = "awarded_by"
	Number        Use = "number"
	Claim         Use = "claim" // named by its heading

	// Grid is a column of a grid: its heading names a qualification, and perhaps one of its facts.
	Grid Use = "grid"
)

// single are the uses that only one column can have.
var single = []Use{Name, FamilyName, Email, ExternalID, PersonID, Disabled, Qualification, Status, HolderName, ObtainedOn, LastDay, AwardedBy, Number}

// Cells says what the dates of a grid are.
type Cells string

const (
	CellsAreLastDays Cells = "last-day"
	CellsAreObtained Cells = "obtained"
)

// Answer says who someone in doubt is: the id of a person, or one of these.
type Answer string

const (
	SomeoneNew Answer = "new"
	LeaveOut   Answer = "skip"
)

// What Plan.Types may say, apart from a type's value. No value has such characters.
const (
	CreateType = "+create"
	SkipType   = "+skip"
)

// Plan is how to read a file. Whatever it leaves out is guessed, or else asked. It is stored as this JSON.
type Plan struct {
	Reading sheet.Options `json:"reading,omitzero"`
	// Uses is by heading. With it, nothing is guessed.
	Uses map[string]Use `json:"uses,omitzero"`
	// EmailColumn is the heading of the people's own addresses, for a caller that gives no other uses.
	EmailColumn string `json:"emailColumn,omitzero"`
	// Types is by the TypeKey of what the file calls a qualification.
	Types       map[string]string `json:"types,omitzero"`
	CreateTypes bool              `json:"createTypes,omitzero"`
	// OneType is the label or value of the type of a list that has no column for it.
	OneType    string `json:"oneType,omitzero"`
	Cells      Cells  `json:"cells,omitzero"`
	SkipHidden bool   `json:"skipHidden,omitzero"`
	// Answers is by a person's first row. OtherAnswers stands for any that it lacks.
	Answers      map[int]Answer `json:"answers,omitzero"`
	OtherAnswers Answer         `json:"otherAnswers,omitzero"`
}

func (p Plan) check() error {
	var c fault.Check
	if !slices.Contains([]Cells{"", CellsAreLastDays, CellsAreObtained}, p.Cells) {
		c.Add("cells", "cells must be last-day or obtained.")
	}
	if !slices.Contains([]sheet.DateOrder{"", sheet.DayFirst, sheet.MonthFirst}, p.Reading.DateOrder) {
		c.Add("dateOrder", "The date order must be day-first or month-first.")
	}
	if !slices.Contains([]Answer{"", SomeoneNew, LeaveOut}, p.OtherAnswers) {
		c.Add("doubtful", "doubtful must be new or skip.")
	}
	return c.Err()
}

// TypeKey is the same for spellings of one qualification. "C+" is not "C".
func TypeKey(name string) string { return sheet.Key(strings.ReplaceAll(name, "+", "plus")) }

// UseField names a column's input, in forms and in faults.
func UseField(column int) string { return "use." + strconv.Itoa(column) }

// layout is a file with a use for each column.
type layout struct {
	*sheet.File
	uses []Use
	at   map[Use]int // the column of each single use
}

// cell is what the sheet shows in the column that has a single use. A placeholder is empty.
func (l layout) cell(row sheet.Row, use Use) string {
	column, used := l.at[use]
	if !used || sheet.IsPlaceholder(row.Text(column)) {
		return ""
	}
	return row.Text(column)
}

func (l layout) heading(use Use) string {
	if column, used := l.at[use]; used {
		return l.Columns[column]
	}
	return ""
}

func (l layout) has(uses ...Use) bool {
	return slices.ContainsFunc(l.uses, func(use Use) bool { return slices.Contains(uses, use) })
}

func (l layout) isList() bool { return l.has(Qualification, ObtainedOn, LastDay) }

// layoutOf lays the plan over what is guessed. With a fault, the layout is still whole.
func layoutOf(f *sheet.File, p Plan, types []grant.Type) (layout, error) {
	guessed, question := guess(f, types)
	l := layout{File: f, uses: guessed, at: map[Use]int{}}
	var c fault.Check
	if own := f.Column(p.EmailColumn); own >= 0 {
		if guessed := slices.Index(l.uses, Email); guessed >= 0 {
			l.uses[guessed] = Ignored
		}
		l.uses[own] = Email
	} else if p.EmailColumn != "" {
		c.Add("emailColumn", "The file has no column %.64q.", p.EmailColumn)
	} else if question != nil && p.Uses == nil {
		c.Add("emailColumn", "%s", question)
	}
	for column, heading := range f.Columns {
		if p.Uses != nil {
			l.uses[column] = p.Uses[heading]
		}
	}
	for column, use := range l.uses {
		earlier, taken := l.at[use]
		switch {
		case taken:
			c.Add(UseField(column), "“%s” and “%s” cannot both hold that. Choose one.", f.Columns[earlier], f.Columns[column])
		case slices.Contains(single, use):
			l.at[use] = column
		case !slices.Contains([]Use{Ignored, Team, Claim, Grid}, use):
			c.Add(UseField(column), "Choose what “%s” holds.", f.Columns[column])
		}
	}
	if !l.has(Name, Email, ExternalID, PersonID) {
		c.Add(UseField(0), "No column says who each row is. One must hold names, email addresses or staff numbers. The file has %.300s.", strings.Join(f.Columns, ", "))
	}
	return l, c.Err()
}
