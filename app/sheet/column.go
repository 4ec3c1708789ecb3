package sheet

import (
	"encoding/json"
	"fmt"
	"hash/maphash"
	"strings"
	"time"
)

// survey is what Open learned of a column.
type survey struct {
	used                        bool // by anything, even a placeholder
	filled, addresses, booleans int
	dates, serials, numbers     int
	shortDates                  int // such as 19-11-26 and 9.11.26, which may be something else
	scores                      int
	words, phrases              int    // cells without digits, and those of them with a space
	first                       string // its first cell that is filled
	varies                      bool
	ticks                       int    // cells that say yes or no
	checks                      int    // those of them that are check marks
	levels                      int    // single digits above 1
	digest                      uint64 // of its addresses and their rows
	fractional, coded           bool   // some number has a fraction; some has a leading zero or a plus
	order, mark                 evidence
}

// evidence is what a column's cells say about which of two readings is meant.
type evidence struct {
	first, second bool // some cell can only be read that way
	doubt         doubt
}

// doubt is the first cell that reads both ways, with its two readings.
type doubt struct {
	row                 int
	text, first, second string
}

func (e *evidence) add(text string, row int, first, second string) {
	switch {
	case first == second:
	case second == "":
		e.first = true
	case first == "":
		e.second = true
	case e.doubt.row == 0:
		e.doubt = doubt{row: row, text: text, first: first, second: second}
	}
}

func (e evidence) subject(column string) string {
	return fmt.Sprintf("In column %s, %s (row %d)", quote(column), quote(e.doubt.text), e.doubt.row)
}

var digestSeed = maphash.MakeSeed()

func (s survey) mostly(n int) bool { return n*2 > s.filled }

func (s *survey) add(cell string, exact bool, row int) {
	if cell == "" {
		return
	}
	s.used = true
	if IsMissing(cell) {
		return
	}
	s.filled++
	if s.filled == 1 {
		s.first = strings.Clone(cell)
	}
	s.varies = s.varies || !strings.EqualFold(cell, s.first)
	if _, isTick := readBoolean(cell); isTick {
		s.ticks++
	}
	if len(cell) == 1 && cell >= "2" && cell <= "9" {
		s.levels++
	}
	if len(cell) == len("✓") && strings.Contains("✓✔✅☑√", cell) {
		s.checks++
	}
	switch {
	case isAddress(cell):
		s.addresses++
		s.digest += maphash.String(digestSeed, strings.ToLower(cell)) * uint64(2*row+1)
		return
	case strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false"):
		s.booleans++
		return
	}
	cell = narrow(cell)
	if !strings.ContainsAny(cell, "0123456789") {
		s.words++
		if strings.Contains(cell, " ") {
			s.phrases++
		}
		return
	}
	if points, isScore := cutScore(cell); isScore {
		s.scores++
		cell = points
	}
	point, comma := numberReadings(strings.Trim(cell, "%€$£¥ "))
	if point != "" || comma != "" {
		s.numbers++
		s.fractional = s.fractional || strings.Contains(point+comma, ".")
		s.coded = s.coded || cell[0] == '+' || len(cell) > 1 && cell[0] == '0' && isDigits(cell[1:2])
		if len(cell) == 5 && isDigits(cell) {
			s.serials++
		}
		if !exact {
			s.mark.add(cell, row, point, comma)
		}
		return
	}
	d := readDate(cell)
	switch {
	case d.dayFirst == "" && d.monthFirst == "":
		return
	case d.loose:
		s.shortDates++
	default:
		s.dates++
	}
	if !d.mayBeYearFirst {
		s.order.add(cell, row, d.dayFirst, d.monthFirst)
	} else if s.order.doubt.row == 0 { // it proves nothing
		s.order.doubt = doubt{row: row, text: cell}
	}
}

// DateOrder returns the order that a column's own dates prove, else the one in the options. If there
// is neither and some date reads both ways, the error is the question to ask, with CodeAmbiguousDate.
func (f *File) DateOrder(column int) (DateOrder, error) {
	e := f.surveys[column].order
	switch {
	case e.first && !e.second:
		return DayFirst, nil
	case e.second && !e.first:
		return MonthFirst, nil
	case f.options.DateOrder == "" && e.doubt.row > 0:
		return "", ambiguousDate(e.subject(f.Columns[column]), e.doubt.first, e.doubt.second)
	}
	return f.options.DateOrder, nil
}

// DecimalMark is like DateOrder, for numbers. Its question has CodeAmbiguousNumber.
func (f *File) DecimalMark(column int) (DecimalMark, error) {
	e := f.surveys[column].mark
	switch {
	case e.first && !e.second:
		return DecimalPoint, nil
	case e.second && !e.first:
		return DecimalComma, nil
	case f.options.Decimal == "" && e.doubt.row > 0:
		return "", ambiguousNumber(e.subject(f.Columns[column]), e.doubt.first, e.doubt.second)
	}
	return f.options.Decimal, nil
}

// First returns a column's first value, or "".
func (f *File) First(column int) string { return f.surveys[column].first }

// Varies reports whether a column has more than one value.
func (f *File) Varies(column int) bool { return f.surveys[column].varies }

// HoldsDatesOrTicks reports whether most of a column's cells are dates, or say yes or no.
func (f *File) HoldsDatesOrTicks(column int) bool {
	s := f.surveys[column]
	return s.mostly(s.dates + s.shortDates + s.ticks)
}

// HoldsDates reports whether most of a column's cells are dates.
func (f *File) HoldsDates(column int) bool {
	s := f.surveys[column]
	return s.mostly(s.dates + s.shortDates)
}

// Date reads a cell in its column's order.
func (f *File) Date(row Row, column int) (time.Time, error) {
	order, _ := f.DateOrder(column) // left open, it fails only the cells that need it
	return ParseDate(row.Cells[column], order)
}

// Number reads a cell with its column's decimal mark.
func (f *File) Number(row Row, column int) (json.Number, error) {
	return ParseNumber(row.Cells[column], f.markFor(row, column))
}

func (f *File) markFor(row Row, column int) DecimalMark {
	if row.exact.has(column) {
		return DecimalPoint
	}
	mark, _ := f.DecimalMark(column) // left open, it fails only the cells that need it
	return mark
}

// Exact lists the columns in which the row has a workbook's own number, and so a decimal point whatever the column's mark.
func (r Row) Exact() (columns []int) {
	for column := range r.Cells {
		if r.exact.has(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// HoldsIDs reports whether a column could hold staff numbers, and not dates or names of several words.
func (f *File) HoldsIDs(column int) bool {
	s := f.surveys[column]
	return !s.mostly(s.phrases) && !s.mostly(s.dates)
}

// HasDates reports whether any of a column's cells is a date, or may be one as a spreadsheet counts them.
func (f *File) HasDates(column int) bool {
	s := f.surveys[column]
	return s.dates+s.shortDates+s.serials > 0
}

// HasPlainDates reports whether any of a column's cells is written as a date.
func (f *File) HasPlainDates(column int) bool {
	s := f.surveys[column]
	return s.dates+s.shortDates > 0
}

// HasCheckMarks reports whether a column writes yes as ✓, so that an X in it may well be a no.
func (f *File) HasCheckMarks(column int) bool { return f.surveys[column].checks > 0 }

// HoldsLevels reports whether a column has only single digits, some of them above 1.
func (f *File) HoldsLevels(column int) bool {
	s := f.surveys[column]
	return s.levels > 0 && s.levels+s.ticks == s.filled
}
