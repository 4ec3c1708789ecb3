package batch

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/sheet"
)

// TransformType names a way to change a cell.
type TransformType string

const (
	Identity   TransformType = "identity"
	Constant   TransformType = "constant"
	DateFormat TransformType = "date-format"
	LowerCase  TransformType = "lower-case"
	UpperCase  TransformType = "upper-case"
	Trim       TransformType = "trim"
	Split      TransformType = "split"
	Concat     TransformType = "concat"
)

// Transform changes a cell before it is read as its claim. It is stored as this JSON.
type Transform struct {
	Type         TransformType `json:"type"`
	Value        string        `json:"value,omitzero"`        // Constant
	SourceFormat string        `json:"sourceFormat,omitzero"` // DateFormat; any usual spelling if empty
	TargetFormat string        `json:"targetFormat,omitzero"` // DateFormat; yyyy-MM-dd if empty
	Separator    *string       `json:"separator,omitzero"`    // Split and Concat
	Index        *int          `json:"index,omitzero"`        // Split: from 0, or from -1 at the end; all parts if nil
	Sources      []string      `json:"sources,omitzero"`      // Concat
}

// change gives a row's text for a claim.
type change func(Row) (string, error)

// separator is a comma to split on and a space to join with, unless one is given.
func (t Transform) separator() string {
	switch {
	case t.Separator != nil && (*t.Separator != "" || t.Type == Concat):
		return *t.Separator
	case t.Type == Concat:
		return " "
	}
	return ","
}

// dateReader reads the dates of one column.
type dateReader struct {
	order sheet.DateOrder
	tense sheet.Tense
	now   time.Time
}

func (d dateReader) read(cell string) (time.Time, error) { return d.tense.Parse(cell, d.order, d.now) }

// compile returns the change for a column.
func (t Transform) compile(l Layout, column int, dates dateReader) (change, error) {
	simply := func(f func(string) string) (change, error) {
		return func(r Row) (string, error) { return f(r.Cells[column]), nil }, nil
	}
	switch t.Type {
	case "", Identity, Trim: // the reader has trimmed every cell
		return simply(strings.TrimSpace)
	case LowerCase:
		return simply(strings.ToLower)
	case UpperCase:
		return simply(strings.ToUpper)
	case Constant:
		return func(Row) (string, error) { return t.Value, nil }, nil
	case Split:
		return simply(t.split)
	case Concat:
		return t.concat(l)
	case DateFormat:
		return t.dateFormat(column, dates)
	}
	return nil, errors.New("the transform must be identity, constant, date-format, lower-case, upper-case, trim, split or concat")
}

// split gives one part, or all of them a line each, which is how a list claim is typed.
func (t Transform) split(cell string) string {
	parts := strings.Split(cell, t.separator())
	if t.Index == nil {
		return strings.Join(parts, "\n")
	}
	n := *t.Index
	if n < 0 {
		n += len(parts)
	}
	if n < 0 || n >= len(parts) {
		return ""
	}
	return strings.TrimSpace(parts[n])
}

func (t Transform) concat(l Layout) (change, error) {
	if len(t.Sources) == 0 || len(t.Sources) > maxJoined {
		return nil, fmt.Errorf("name from 1 to %d columns to join", maxJoined)
	}
	var columns []int
	for _, name := range t.Sources {
		columns = append(columns, l.Column(name))
		if l.Column(name) < 0 {
			return nil, fmt.Errorf("the file has no column %.64q", name)
		}
	}
	return func(r Row) (string, error) { return r.joined(columns, t.separator()), nil }, nil
}

const maxJoined = 20

// joined leaves out empty cells and placeholders, with their separators.
func (r Row) joined(columns []int, separator string) string {
	parts := make([]string, 0, len(columns))
	for _, column := range columns {
		parts = append(parts, r.Cells[column])
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" || sheet.IsPlaceholder(part) }), separator)
}

func (t Transform) dateFormat(column int, dates dateReader) (change, error) {
	from, err := timeLayout(t.SourceFormat)
	if err != nil {
		return nil, err
	}
	to, err := timeLayout(cmp.Or(t.TargetFormat, "yyyy-MM-dd"))
	if err != nil {
		return nil, err
	}
	readDate := dates.read
	if from != "" {
		if strings.ContainsAny(t.SourceFormat, "/.- ") { // between separators, a spreadsheet drops leading zeros
			from = strings.NewReplacer("2006", "2006", "01", "1", "02", "2").Replace(from)
		}
		readDate = func(cell string) (time.Time, error) {
			day, err := time.Parse(from, cell)
			if err == nil && !strings.Contains(from, "2006") {
				return dates.tense.SettleCentury(cell, day, dates.now)
			}
			if err != nil { // a workbook's date cells come this way, however they were shown
				day, err = time.Parse(time.DateOnly, cell)
			}
			if err != nil {
				return day, fmt.Errorf("“%.64s” is not a date in the form %s", cell, t.SourceFormat)
			}
			return day, nil
		}
	}
	return func(r Row) (string, error) {
		if r.Cells[column] == "" {
			return "", nil
		}
		day, err := readDate(r.Cells[column])
		return day.Format(to), err
	}, nil
}

var (
	patternParts = regexp.MustCompile(`'?[TZ]'?|[yY]+|u+|M+|[dD]+|H+|m+|s+|X+|[\pL\d_']`)
	layoutParts  = map[string]string{
		"yyyy": "2006", "YYYY": "2006", "uuuu": "2006", "yy": "06", "YY": "06", "MMMM": "January", "MMM": "Jan", "MM": "01", "M": "1",
		"dd": "02", "DD": "02", "d": "2", "D": "2", "HH": "15", "mm": "04", "ss": "05", "XXX": "Z07:00", "'T'": "T", "T": "T", "'Z'": "Z", "Z": "Z",
	}
)

// timeLayout turns a pattern such as dd/MM/yyyy into Go's.
func timeLayout(pattern string) (layout string, err error) {
	layout = patternParts.ReplaceAllStringFunc(pattern, func(part string) string {
		if layoutParts[part] == "" || (part == "mm" && !strings.Contains(pattern, "HH")) {
			err = fmt.Errorf("the date format %.64q must be made of yyyy, yy, MM, M, MMM, MMMM, dd and d, such as dd/MM/yyyy", pattern)
		}
		return layoutParts[part]
	})
	return layout, err
}
