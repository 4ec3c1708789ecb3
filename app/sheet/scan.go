package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// scan finds the header and goes through every row, to hold the limits and learn what each column holds.
func (f *File) scan() error {
	head, err := sample(f.source)
	if err != nil {
		return err
	}
	if len(head) == 0 {
		return fault.Invalid("The file is empty: it has no rows.")
	}
	header, err := f.chooseTable(head)
	if err != nil {
		return err
	}
	f.Detected.HeaderRow = header.number
	f.width = MaxColumns
	if header.fields > 0 {
		f.width = max(header.fields, len(header.cells))
	}

	surveys := make([]survey, MaxColumns)
	var overLimit error
	err = f.source(func(r record) bool {
		if !within(f.spans, r.number) {
			return true
		}
		for i, cell := range r.cells {
			surveys[i].add(cell, r.exact.has(i), r.number)
		}
		if r.hidden {
			f.Detected.Hidden++
		}
		f.Detected.Rows++
		if f.Detected.Rows > MaxRows {
			overLimit = fault.OverLimit("The file has more than 250,000 rows. Split it into smaller files.")
		}
		return overLimit == nil
	})
	if err != nil {
		return err
	}
	if overLimit != nil {
		return overLimit
	}

	f.nameColumns(header, surveys)
	f.warnOfOthersAddresses()
	if f.Detected.Rows == 0 {
		f.warn(0, "", "The file has a header but no rows below it.")
	}
	return nil
}

// nameColumns keeps each column that has a name or a value, under a name of its own.
func (f *File) nameColumns(header record, surveys []survey) {
	taken := map[string]bool{}
	for position, s := range surveys[:min(f.width, MaxColumns)] {
		var name string
		if position < len(header.cells) {
			name = strings.Join(strings.Fields(header.cells[position]), " ")
		}
		if name == "" {
			if !s.used {
				continue
			}
			name = unnamed(position)
		}
		unique := name
		for n := 2; taken[strings.ToLower(unique)]; n++ {
			unique = fmt.Sprintf("%s (%d)", name, n)
		}
		if unique != name {
			f.warn(header.number, unique, "More than one column is named %s. Column %s is read as %s.", quote(name), columnLetters(position), quote(unique))
		}
		taken[strings.ToLower(unique)] = true
		f.Columns = append(f.Columns, unique)
		f.positions = append(f.positions, position)
		f.surveys = append(f.surveys, s)
	}
}

func unnamed(position int) string { return "Column " + columnLetters(position) }

func columnLetters(position int) string {
	letter := string(rune('A' + position%26))
	if position < 26 {
		return letter
	}
	return columnLetters(position/26-1) + letter
}

const (
	sampleRows  = 50
	sampleBytes = 1 << 20
)

// sample returns the first records, and with an error those that came before it.
func sample(from source) ([]record, error) {
	var head []record
	size := 0
	err := from(func(r record) bool {
		r.cells = slices.Clone(r.cells)
		head = append(head, r)
		for _, cell := range r.cells {
			size += len(cell)
		}
		return len(head) < sampleRows && size < sampleBytes
	})
	return head, err
}
