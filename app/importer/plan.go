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
	ValidFor      Use = "valid_for"
	AwardedBy     Use = "awarded_by"
	Number        Use = "number"
	Claim         Use = "claim" // named by its heading

	// Grid is a column of a grid: its heading names a qualification, and perhaps one of its facts.
	Grid Use = "grid"
)

// single are the uses that only one column can have.
var single = []Use{Name, FamilyName, Email, ExternalID, PersonID, Disabled, Qualification, Status, HolderName, ObtainedOn, LastDay, ValidFor, AwardedBy, Number}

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
	// Given is by heading too, for a caller that leaves the other columns to be guessed.
	Given map[string]Use `json:"given,omitzero"`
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

// ParseUses reads what columns hold, from texts of the form "Due date:last_day".
func ParseUses(texts []string) (map[string]Use, error) {
	uses := map[string]Use{}
	for _, text := range texts {
		at := strings.LastIndexByte(text, ':')
		use := Use(text[at+1:])
		if at < 1 || !slices.Contains(slices.Concat(single, []Use{Team, Claim, Grid, "none"}), use) {
			return nil, fault.Field(ColumnField, "A column must look like “Due date:last_day”: its heading, then name, family_name, email, external_id, team, disabled, "+
				"qualification, status, obtained_on, last_day, valid_for, awarded_by, number, holder_name, claim, grid or none.")
		}
		if use == "none" {
			use = Ignored
		}
		uses[text[:at]] = use
	}
	return uses, nil
}

// ColumnField is blamed by a question about what a column holds.
const ColumnField = "column"

// TypeKey is the same for spellings of one qualification. "C+" is not "C".
func TypeKey(name string) string { return sheet.Key(strings.ReplaceAll(name, "+", "plus")) }

// UseField names a column's input, in forms and in faults.
func UseField(column int) string { return "use." + strconv.Itoa(column) }

// layout is a file with a use for each column.
type layout struct {
	*sheet.File
	uses   []Use
	at     map[Use]int // the column of each single use
	topics []topic     // what each column would be about in a grid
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
	var c fault.Check
	g := newGuesser(f, types)
	for heading, use := range p.Given {
		if column := f.Column(heading); column >= 0 {
			g.uses[column], g.given[column] = use, true
		} else {
			c.Add(ColumnField, "The file has no column %.64q.", heading)
		}
	}
	if question := g.guess(p.Cells); question != "" && p.Uses == nil {
		c.Add(ColumnField, "%s", question)
	}
	l := layout{File: f, uses: g.uses, at: map[Use]int{}, topics: g.topics}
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
		c.Add(UseField(0), "No column says who each row is. Each person needs a row, with their name, email address or staff number. The file has %.300s.", strings.Join(f.Columns, ", "))
	}
	return l, c.Err()
}
