package batch

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

// filler is a Column that has been checked against a file and a type, ready to fill its claim.
type filler struct {
	Column
	claim  grant.Definition
	column int // -1 where the transform reads no one column
	text   change
	dates  dateReader
}

// ColumnField, OrderField and DecimalField name a claim's inputs, in forms and in faults.
func ColumnField(claim string) string  { return "column." + claim }
func OrderField(claim string) string   { return "order." + claim }
func DecimalField(claim string) string { return "decimal." + claim }

const maxPath = 5

func (r *recipe) newFiller(c *fault.Check, col Column, t grant.Type) (f filler, ok bool) {
	l, p := r.list.Layout, r.Plan
	if len(col.Target) > 1 && col.Target[0] == "credentialSubject" {
		col.Target = col.Target[1:]
	}
	if len(col.Target) == 0 || len(col.Target) > maxPath || slices.Contains(col.Target, "") {
		c.Add("inlineColumns", "A targetClaim must be a path of 1 to %d names, such as [\"full_name\"].", maxPath)
		return f, false
	}
	f = filler{Column: col, column: -1}
	field := ColumnField(col.Target[0])
	f.claim, ok = t.Claims.Find(col.Target[0])
	if !ok {
		c.Add(field, "%s has no claim named %.64q.", t.Label, col.Target[0])
		return f, false
	}
	if len(col.Target) > 1 && f.claim.Type != grant.Object {
		c.Add(field, "%s is not an object, so it has no member %.64q.", f.claim.Label, col.Target[1])
		return f, false
	}
	var h Heading
	if kind := col.Transform.Type; kind != Constant && kind != Concat {
		f.column = l.Column(col.Source)
		if f.column < 0 {
			c.Add(field, "The file has no column %.64q to give %s.", col.Source, f.claim.Label)
			return f, false
		}
		h = l.Headings[f.column]
	}
	f.Source = h.Name
	f.DateOrder = cmp.Or(h.Order, col.DateOrder, p.DateOrder)
	f.Decimal = cmp.Or(h.Mark, col.Decimal, p.Decimal)
	if f.DateOrder == "" && h.OrderQuestion != "" && col.ReadsDates(f.claim) {
		c.Add(OrderField(f.claim.Name), "%s", h.OrderQuestion)
	}
	if f.Decimal == "" && h.MarkQuestion != "" && f.claim.Type == grant.Number {
		c.Add(DecimalField(f.claim.Name), "%s", h.MarkQuestion)
	}
	layout, _ := timeLayout(col.Transform.TargetFormat) // compile reports a bad one
	if f.claim.Type == grant.Date && col.Transform.Type == DateFormat && !strings.HasPrefix(cmp.Or(layout, time.DateOnly), time.DateOnly) {
		c.Add(field, "%s is a date, which is always kept as yyyy-MM-dd. Leave out the format to write it in.", f.claim.Label)
	}
	checkAnswers(c, col.DateOrder, col.Decimal)
	var err error
	f.dates = dateReader{order: f.DateOrder, tense: sheet.TenseOf(f.claim.Name, f.claim.Label, h.Name), now: r.now}
	if f.claim.Name == LastDay { // whatever its column is called
		f.dates.tense = sheet.AnyTime
	}
	f.text, err = col.Transform.compile(l, f.column, f.dates)
	if err != nil {
		c.Add(field, "For %s, %s.", f.claim.Label, err)
	}
	return f, err == nil
}

// ReadsDates reports whether the column's dates are read without a format, so that their order matters.
func (c Column) ReadsDates(claim grant.Definition) bool {
	if c.Transform.Type == DateFormat {
		return c.Transform.SourceFormat == ""
	}
	return claim.Type == grant.Date
}

func checkAnswers(c *fault.Check, order sheet.DateOrder, mark sheet.DecimalMark) {
	if order != "" && order != sheet.DayFirst && order != sheet.MonthFirst {
		c.Add("dateOrder", "The date order must be day-first or month-first.")
	}
	if mark != "" && mark != sheet.DecimalPoint && mark != sheet.DecimalComma {
		c.Add("decimalMark", "The decimal mark must be point or comma.")
	}
}

var errEmpty = errors.New("this cell must not be empty")

// takesText reports whether the claim gets what the sheet shows, rather than the number or date behind it.
func (f filler) takesText() bool {
	return !slices.Contains([]grant.ClaimType{grant.Number, grant.Boolean, grant.Date}, f.claim.Type) && f.Transform.Type != DateFormat
}

// leftOut reports whether a cell says that an optional claim has no value. A fact that is "unknown" or "tbc" must be looked at.
func (f filler) leftOut(cell string) bool {
	switch {
	case f.Required || f.claim.Required && len(f.Target) == 1:
		return false
	case f.takesText() || slices.Contains([]string{ObtainedOn, LastDay}, f.claim.Name):
		return sheet.IsPlaceholder(cell)
	}
	return sheet.IsMissing(cell)
}

// value reads a row's cell as the claim's type. It is nil for an empty one.
func (f filler) value(r Row) (json.RawMessage, error) {
	if f.takesText() {
		r = r.AsShown()
	}
	if f.column >= 0 && f.leftOut(r.Cells[f.column]) {
		return nil, nil
	}
	text, err := f.text(r)
	if err != nil {
		return nil, err
	}
	switch {
	case text == "" && f.Required:
		return nil, errEmpty
	case text == "":
		return nil, nil
	case len(f.Target) > 1:
		return json.Marshal(text)
	}
	switch f.claim.Type {
	case grant.Number:
		mark := f.Decimal
		if slices.Contains(r.Exact, f.column) || f.Transform.Type == Constant && !strings.Contains(text, ",") {
			mark = sheet.DecimalPoint
		}
		number, err := sheet.ParseNumber(text, mark)
		return json.RawMessage(number), err
	case grant.Boolean:
		yes, err := sheet.ParseBoolean(text)
		return strconv.AppendBool(nil, yes), err
	case grant.Date:
		if f.Transform.Type != DateFormat {
			day, err := f.dates.read(text)
			return strconv.AppendQuote(nil, day.Format(time.DateOnly)), err
		}
	case grant.String, grant.Object, grant.Array, grant.PDF:
	}
	return f.claim.FromText(text), nil
}

// nest sets a member, at any depth, of a JSON object that may be missing.
func nest(object json.RawMessage, path []string, value json.RawMessage) json.RawMessage {
	if len(path) == 0 {
		return value
	}
	var members grant.Claims
	_ = json.Unmarshal(object, &members) // what is missing or not an object leaves it nil, and is replaced
	if members == nil {
		members = grant.Claims{}
	}
	members[path[0]] = nest(members[path[0]], path[1:], value)
	nested, _ := json.Marshal(members) // each member is JSON already
	return nested
}
