package sheet

import (
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/slice"
)

// nameShapes are the columns that give a whole name, the surest first.
var nameShapes = [][]NamePart{{FullName}, {GivenName, FamilyName}, {GivenName, PlainName}, {PlainName, FamilyName}, {PlainName}, {RoleName}, {GivenName}}

// NameByHeadings returns the columns that give a person's name, in the order to join them. Those that are not usable are passed over.
func NameByHeadings(headings []string, usable func(column int) bool) []int {
	first := map[NamePart]int{}
	for column, heading := range slices.Backward(headings) {
		if usable(column) {
			first[NamePartOf(heading)] = column + 1
		}
	}
	for _, parts := range nameShapes {
		columns := slice.Map(parts, func(part NamePart) int { return first[part] - 1 })
		if !slices.Contains(columns, -1) {
			return columns
		}
	}
	return nil
}

// NameColumns is NameByHeadings, held against what the columns hold.
func (f *File) NameColumns() []int {
	columns := NameByHeadings(f.Columns, f.holdsNames)
	if len(columns) == 1 && !f.Varies(columns[0]) { // it may be the name of a course
		if other := NameByHeadings(f.Columns, func(c int) bool { return f.holdsNames(c) && f.Varies(c) }); other != nil {
			columns = other
		}
	}
	switch {
	case len(columns) == 2 && f.includes(columns[0], columns[1]):
		return columns[:1]
	case len(columns) == 2 && f.includes(columns[1], columns[0]):
		return columns[1:]
	case len(columns) == 1 && f.spillsOver(columns[0]):
		return append(columns, columns[0]+1)
	}
	return columns
}

// holdsNames reports whether a column's cells could be people's names. One headed "User name" must mostly hold two words or more.
func (f *File) holdsNames(column int) bool {
	s := f.surveys[column]
	if Key(WithoutRemark(f.Columns[column])) == "username" {
		return s.mostly(s.phrases)
	}
	if NamePartOf(f.Columns[column]) == RoleName {
		return s.mostly(s.words)
	}
	return s.filled > 0 && !s.mostly(s.addresses)
}

// includes reports whether, in the first rows, one column mostly has the whole name of which another has a part.
func (f *File) includes(whole, part int) bool {
	rows, including := 0, 0
	for row := range f.Rows() {
		if name := row.Cells[whole]; name != row.Cells[part] && row.Cells[part] != "" && strings.Contains(" "+strings.ReplaceAll(name, ",", "")+" ", " "+row.Cells[part]+" ") {
			including++
		}
		rows++
		if rows == sampleRows {
			break
		}
	}
	return including*2 > rows
}

// spillsOver reports whether a column has single words, and its heading also covers a column of words beside it.
func (f *File) spillsOver(column int) bool {
	next := column + 1
	if next >= len(f.Columns) || f.positions[next] != f.positions[column]+1 || f.Columns[next] != unnamed(f.positions[next]) {
		return false
	}
	own, beside := f.surveys[column], f.surveys[next]
	return !own.mostly(own.phrases) && beside.mostly(beside.words) && beside.filled*2 > own.filled
}

// IsNoName reports whether text in a column of names is a total, or a remark such as "Signed: J Smith".
func IsNoName(cell string) bool {
	return strings.Contains(cell, ":") || slices.Contains(totalWords, Key(cell))
}

var totalWords = strings.Fields("total totals subtotal grandtotal sum count average summe gesamt totaal totale")
