package sheet

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Key reduces a heading or a claim's name to what matters in matching them: "E-Mail " and "email" have one key.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) && r > 0x36f { // drops Latin accents only
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(name))
}

var emailHeadings = strings.Fields(`email emailaddress mail mailaddress recipientemail workemail emailadresse emailadres
	adresseemail adressemail courriel correo correoelectronico epost sahkoposti`)

func isEmailHeading(cell string) bool {
	return len(cell) < 40 && slices.Contains(emailHeadings, Key(cell))
}

func isAddress(cell string) bool {
	_, domain, found := strings.Cut(cell, "@")
	return found && strings.Contains(domain, ".")
}

func (r record) hasAddress() bool { return slices.ContainsFunc(r.cells, isAddress) }

// count returns how many cells are filled, and how many of those look like values rather than names.
func (r record) count() (filled, values int) {
	for _, cell := range r.cells {
		if cell != "" {
			filled++
			if isAddress(cell) || !strings.ContainsFunc(cell, unicode.IsLetter) && strings.ContainsFunc(cell, unicode.IsDigit) {
				values++
			}
		}
	}
	return filled, values
}

// chooseHeader returns the column names, with the number of the row they stand in, or 0.
func (f *File) chooseHeader(head []record) (record, error) {
	var header record
	if want := f.options.HeaderRow; want > 0 {
		err := f.source(func(r record) bool {
			header = r
			header.cells = slices.Clone(r.cells)
			return r.number < want
		})
		if err != nil {
			return record{}, err
		}
		if header.number != want {
			return record{}, fault.Field("header_row", "Row %d is empty, so it cannot be the header.", want)
		}
	} else if i := findHeader(head); i >= 0 {
		header = head[i]
	}
	if len(f.options.Headers) > 0 {
		header = f.rename(header)
	} else if header.number == 0 {
		f.warn(0, "", "The file has no header row, so its columns are named by their letters.")
	}
	for _, r := range head {
		if r.number < header.number && r.hasAddress() && f.options.HeaderRow == 0 {
			f.warn(r.number, "", "This row holds an email address but is above the header in row %d, so it is left out.", header.number)
		}
	}
	return header, nil
}

// rename applies the given headers. A first row that does not resemble them is data, lest a recipient be lost.
func (f *File) rename(header record) record {
	given := make([]string, len(f.options.Headers))
	for i, name := range f.options.Headers {
		given[i] = clean(strings.ToValidUTF8(name, ""))
	}
	matched, matches := slices.Clone(header.cells), 0
	for i, cell := range header.cells {
		if j := slices.IndexFunc(given, func(name string) bool { return cell != "" && Key(name) == Key(cell) }); j >= 0 {
			matched[i] = given[j]
			matches++
		}
	}
	filled, _ := header.count()
	switch {
	case matches > 0 && matches >= min(filled, len(given)): // the file's own order is the true one
		header.cells = matched
	case matches > 0 || f.options.HeaderRow > 0 || slices.ContainsFunc(header.cells, isEmailHeading):
		header.cells = given
	default:
		header = record{cells: given}
		if f.Detected.Format == CSV {
			header.fields = len(given)
		}
	}
	return header
}

// findHeader returns the index of the header among the first records, past any title, or -1 if the file starts with data.
func findHeader(head []record) int {
	widest := 0
	for _, r := range head {
		filled, _ := r.count()
		widest = max(widest, filled)
	}
	isWide := func(r record) bool {
		filled, _ := r.count()
		return filled*2 > widest
	}
	firstWide := slices.IndexFunc(head, isWide)

	// The surest sign is an email heading with addresses below it.
	for i, r := range head {
		column := slices.IndexFunc(r.cells, isEmailHeading)
		if column < 0 || r.hasAddress() {
			continue
		}
		filled, _ := r.count()
		if filled == 1 && i+1 < len(head) && slices.ContainsFunc(head[i+1].cells, isEmailHeading) {
			continue // a title or a group's name
		}
		if i == firstWide || slices.ContainsFunc(head[i+1:], func(below record) bool {
			return column < len(below.cells) && isAddress(below.cells[column])
		}) {
			return i
		}
	}

	// Otherwise it is the fullest row of names before the first row that holds values.
	best, bestFilled := -1, 0
	for i, r := range head {
		filled, values := r.count()
		switch {
		case values == 0 && filled > 1 && best < 0: // a header still, if rows below it spill over
			best, bestFilled = i, filled
		case !isWide(r):
		case values == 0 && filled > bestFilled:
			best, bestFilled = i, filled
		case values > 0 && best >= 0 && filled >= bestFilled:
			return best
		case values > 0 && best < 0 && r.hasAddress():
			return -1
		case values > 0 && best < 0 && filled == widest:
			return i // names such as 2024
		}
	}
	if _, values := head[firstWide].count(); values > 0 && best >= 0 {
		return best
	}
	return firstWide
}
