package sheet

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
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

// chooseTable sets the rows of data, and returns the column names with the number of the row that they stand in, or 0.
func (f *File) chooseTable(head []record) (record, error) {
	f.spans = []span{{1, math.MaxInt}}
	if f.Detected.Format == AddressList {
		return record{cells: []string{"Name", "Email"}}, nil
	}
	tables, err := findSections(f.source)
	if err != nil {
		return record{}, err
	}
	chosen := f.choose(tables, head)
	var header record
	if chosen != nil {
		header, f.spans = chosen.header, chosen.spans
		if part := chosen.part(f.options.HeaderRow); len(chosen.parts) > 1 && (part > 0 || part == 0 && f.options.Alone) {
			header.number, f.spans, f.Detected.Alone = f.options.HeaderRow, chosen.spans[part:part+1], true
		}
	} else {
		header, err = f.soleHeader(head)
		if err != nil {
			return header, err
		}
		header = withOtherRow(header, head)
	}
	if len(f.options.Headers) > 0 {
		header = f.rename(header)
	} else if header.number == 0 {
		f.warn(0, "", "The file has no header row, so its columns are named by their letters.")
	}
	if chosen == nil {
		f.spans, err = spansUnder(header, f.source)
		tables = nil
	}
	if err != nil {
		return header, err
	}
	for _, r := range head {
		if r.number < header.number && r.isTitle() {
			f.Title = text.Cut(strings.TrimSpace(f.Title+" "+r.cells[len(r.cells)-1]), 200)
		}
	}
	return header, f.noteLeftOut(tables, chosen, header)
}

// spansUnder is all the rows under a header, but for that header's repeats and the titles over them.
func spansUnder(header record, from source) ([]span, error) {
	spans := []span{{header.number + 1, math.MaxInt}}
	if header.number == 0 || len(header.cells) < 2 {
		return spans, nil
	}
	title, previous := 0, 0
	err := from(func(r record) bool {
		if r.number > header.number && len(r.cells) == len(header.cells) && r.cells[0] == header.cells[0] && sameHeadings(header, r) {
			spans[len(spans)-1].last = r.number - 1
			if title == r.number-1 {
				spans[len(spans)-1].last = title - 1
			}
			spans = append(spans, span{r.number + 1, math.MaxInt})
		}
		if len(r.cells) == 1 && previous < r.number-1 { // one cell after a gap
			title = r.number
		}
		previous = r.number
		return true
	})
	return spans, err
}

// choose returns the table that the options name, or else the likeliest. It is nil where the file is to be read as one table to its end.
func (f *File) choose(tables []*section, head []record) *section {
	if f.options.HeaderRow > 0 {
		for _, t := range tables {
			if t.part(f.options.HeaderRow) >= 0 {
				return t
			}
		}
		return nil
	}
	if len(tables) == 0 {
		return nil
	}
	best := likeliest(tables)
	// A list whose addresses stand under some other heading must not lose to a smaller one further down.
	above := 0
	for _, r := range head {
		if r.number < tables[0].start && r.hasAddress() {
			above++
		}
	}
	if above > max(len(best.addresses), 3) {
		return nil
	}
	return best
}

// soleHeader is the row that the options name, or else the likeliest of the first.
func (f *File) soleHeader(head []record) (header record, err error) {
	want := f.options.HeaderRow
	if want == 0 {
		if i := findHeader(head); i >= 0 {
			header = head[i]
		}
		return header, nil
	}
	err = f.source(func(r record) bool {
		header = r
		header.cells = slices.Clone(r.cells)
		return r.number < want
	})
	if err == nil && header.number != want {
		err = fault.Field("header_row", "Row %d is empty, so it cannot be the header.", want)
	}
	return header, err
}

// withOtherRow joins a header to the row above or below it, where the two name the people and groups of columns between them.
func withOtherRow(header record, head []record) record {
	for _, r := range head {
		upper, lower := r, header
		if r.number == header.number+1 {
			upper, lower = header, r
		} else if r.number != header.number-1 {
			continue
		}
		name := slices.IndexFunc(upper.cells, isNameHeading)
		namedBelow := name < 0 && r.number < header.number && slices.ContainsFunc(lower.cells, isNameHeading)
		if namedBelow && isGroupHeading(upper, lower) || name >= 0 && isSubheading(upper, lower, name) {
			return joinHeadings(upper, lower)
		}
	}
	return header
}

// noteLeftOut counts the rows of each table, and warns of whatever is not read that could be people.
func (f *File) noteLeftOut(tables []*section, chosen *section, header record) error {
	const mostWarnings = 50
	var below span
	for _, t := range tables {
		t.Rows = 0
	}
	err := f.source(func(r record) bool {
		at := slices.IndexFunc(tables, func(t *section) bool { return within(t.spans, r.number) })
		switch {
		case at >= 0:
			tables[at].Rows++
			tables[at].parts[spanOf(tables[at].spans, r.number)].Rows++
		case r.number < header.number && r.hasAddress() && f.options.HeaderRow == 0 && len(f.Problems) < mostWarnings:
			f.warn(r.number, "", "This row holds an email address but is above the header in row %d, so it is left out.", header.number)
		case len(tables) == 1 && r.number > chosen.spans[len(chosen.spans)-1].last:
			below = span{cmp.Or(below.first, r.number), r.number}
		}
		// One table that runs to the end has nothing more to tell.
		return r.number < header.number || len(tables) > 1 || chosen != nil && (chosen.foreign > 0 || len(chosen.parts) > 1)
	})
	if below.first > 0 {
		f.warn(0, "", "Rows %d to %d look like another table, with no addresses, and are left out.", below.first, below.last)
	}
	f.noteChoices(tables, chosen)
	return err
}

// noteChoices lists what else could be read, and says what was.
func (f *File) noteChoices(tables []*section, chosen *section) {
	const mostNamed, mostParts = 5, 30
	var choices, others []Table
	for _, t := range tables {
		titled := slices.ContainsFunc(t.parts, func(part Table) bool { return part.Title != t.Title })
		if titled {
			titles := slice.Distinct(slice.Map(t.parts, func(part Table) string { return cmp.Or(part.Title, "untitled") }))
			t.Title = text.Shorten(strings.Join(titles, " + "), 120)
		}
		choices = append(choices, t.Table)
		if titled {
			choices = append(choices, t.parts[:min(len(t.parts), mostParts)]...)
		}
		if t != chosen {
			others = append(others, t.Table)
		} else if titled && !f.Detected.Alone {
			f.warn(0, "", "Laurel joined the lists that have the same headings: %s.", t.Title)
		}
	}
	if len(choices) > 1 {
		f.Detected.Tables = choices
	}
	if len(others) == 0 {
		return
	}
	read := chosen.Table
	if f.Detected.Alone {
		read = chosen.parts[chosen.part(f.options.HeaderRow)]
	}
	f.warn(0, "", "The file has %d lists of people. Laurel read %s, and left out %s.",
		len(tables), read, strings.Join(slice.Map(others[:min(len(others), mostNamed)], Table.String), "; "))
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
	case matches > 0 || f.options.HeaderRow > 0 || slices.ContainsFunc(header.cells, isPlainEmailHeading):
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
		column := slices.IndexFunc(r.cells, isPlainEmailHeading)
		if column < 0 || r.hasAddress() {
			continue
		}
		filled, _ := r.count()
		if filled == 1 && i+1 < len(head) && slices.ContainsFunc(head[i+1].cells, isPlainEmailHeading) {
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
