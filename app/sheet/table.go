package sheet

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/text"
)

// Table is one of the lists of people in a file. A report often has several, each under a title.
type Table struct {
	Title     string
	HeaderRow int
	Rows      int
	// Alone marks a part of a list that repeats its header, which Options.Alone chooses without the other parts.
	Alone bool
}

// Choice names the table in a form. Choose reads that back.
func (t Table) Choice() string {
	if t.Alone {
		return strconv.Itoa(t.HeaderRow) + aloneMark
	}
	return strconv.Itoa(t.HeaderRow)
}

const aloneMark = " alone"

// Choose has the options read the table that a Choice names, if there is one.
func (o *Options) Choose(choice string) {
	row, alone := strings.CutSuffix(choice, aloneMark)
	if n, err := strconv.Atoi(row); err == nil {
		o.HeaderRow, o.Alone = n, alone
	}
}

// String describes it to someone who is choosing.
func (t Table) String() string {
	rows := fmt.Sprintf("%d rows", t.Rows)
	if t.Rows == 1 {
		rows = "1 row"
	}
	text := fmt.Sprintf("%s under row %d", rows, t.HeaderRow)
	if t.Title != "" {
		text = quote(t.Title) + ", " + text
	}
	if t.Alone {
		return "Only " + text
	}
	return text
}

// span is a run of rows, by their numbers.
type span struct{ first, last int }

// section is a Table as it is being found. Sections that repeat one header, as pages or crews do, are one table with several spans.
type section struct {
	Table
	header    record
	email     int // a column with an email heading
	start     int // the row of its title, or else of its header
	spans     []span
	parts     []Table         // one for each span
	addresses map[string]bool // the first maxCounted
	found     bool            // an address has been seen under its header
	foreign   int             // the row from which the rest seems to be another table, of something other than people
}

const (
	maxCounted  = 2000
	maxSections = 1000
)

// finder goes through a file once. A row starts a section if it has an email heading, and an address turns up under it.
type finder struct {
	sections []*section
	// next is a header under which there has been no address yet. Until there is, its rows also count for the last section.
	next             *section
	previous, before record // the last two records
}

func findSections(from source) ([]*section, error) {
	var f finder
	err := from(func(r record) bool {
		f.read(r)
		f.before, f.previous = f.previous, r
		if !r.hasAddress() { // only such a row is looked at again
			f.previous.cells = slices.Clone(r.cells)
		} else {
			f.previous.cells = nil
		}
		return true
	})
	// A report's summary may hold its host's address, above a list of guests who gave none.
	if last, next := f.current(), f.next; last != nil && next != nil && next.Rows > 0 && next.namesPeople() && last.isSummary() {
		f.open(next)
	}
	if last := f.current(); last != nil && last.foreign > 0 {
		last.endBefore(last.foreign)
	}
	return joinRepeats(f.sections), err
}

func (f *finder) current() *section {
	if len(f.sections) == 0 {
		return nil
	}
	return f.sections[len(f.sections)-1]
}

func (f *finder) read(r record) {
	if f.startsSection(r) {
		f.next = f.begin(r)
	} else if next := f.next; next != nil && next.HeaderRow == r.number-1 && isSubheading(next.header, r, next.email) {
		next.header, next.HeaderRow = joinHeadings(next.header, r), r.number
		next.spans[0] = span{r.number + 1, r.number}
	} else if next != nil {
		next.add(r)
		if next.found {
			f.open(next)
			return
		}
	}
	if s := f.current(); s != nil {
		f.watchForOtherTable(s, r)
		s.add(r)
	}
}

// open ends the last section where next begins.
func (f *finder) open(next *section) {
	if last := f.current(); last != nil {
		last.endBefore(next.start)
		if last.foreign > 0 {
			last.endBefore(last.foreign)
		}
	}
	f.sections, f.next = append(f.sections, next), nil
}

// apart reports whether a title or an empty row lies just above r, or above the headings of its groups.
func (f *finder) apart(r record) bool {
	follows := func(above, below record) bool { return above.number < below.number-1 || above.isTitle() }
	return follows(f.previous, r) || isGroupHeading(f.previous, r) && follows(f.before, f.previous)
}

func (f *finder) startsSection(r record) bool {
	if len(f.sections) >= maxSections || r.hasAddress() || !slices.ContainsFunc(r.cells, isEmailHeading) {
		return false
	}
	filled, values := r.count()
	if values*2 >= filled {
		return false
	}
	s := f.current()
	if s == nil {
		// A row such as "Cy,,Email" under a header is a person who likes to be reached by email.
		return f.next == nil || f.next.Rows == 0 && f.next.header.isTitle() || f.apart(r) || r.sharesEmailHeading(f.next) || slices.ContainsFunc(r.cells, isNameHeading)
	}
	return sameHeadings(s.header, r) || f.apart(r) && (filled == 1 || r.sharesEmailHeading(s) || slices.ContainsFunc(r.cells, isNameHeading))
}

func (r record) sharesEmailHeading(s *section) bool { return isEmailHeading(r.cell(s.email)) }

func (f *finder) begin(r record) *section {
	r.cells = slices.Clone(r.cells)
	s := &section{
		Table: Table{HeaderRow: r.number}, header: r, email: slices.IndexFunc(r.cells, isEmailHeading), start: r.number,
		spans: []span{{r.number + 1, r.number}}, addresses: map[string]bool{},
	}
	above := f.previous
	if above.number == r.number-1 && isGroupHeading(above, r) {
		s.header, s.start = joinHeadings(above, r), above.number
		above = f.before
	}
	if above.isTitle() && above.number >= s.start-2 {
		s.Title, s.start = text.Shorten(above.cells[len(above.cells)-1], 60), above.number
	}
	return s
}

func (s *section) add(r record) {
	s.spans[0].last = r.number
	s.Rows++
	for position, cell := range r.cells {
		if isAddress(cell) && s.header.cell(position) != "" {
			s.found, s.foreign = true, 0
			if len(s.addresses) < maxCounted {
				s.addresses[strings.ToLower(cell)] = true
			}
			return
		}
	}
}

// watchForOtherTable notes a row of headings that stands apart, with no email heading. If no address follows, the people ended there.
func (f *finder) watchForOtherTable(s *section, r record) {
	if s.foreign > 0 {
		return
	}
	isHeadings := func(r record) bool {
		filled, values := r.count()
		return filled > 1 && values == 0
	}
	start := func(headings, above record) int {
		if above.isTitle() && above.number >= headings.number-2 {
			return above.number
		}
		return headings.number
	}
	_, values := r.count()
	// It has words where an address belongs, or stands over numbers.
	if word := r.cell(s.email); isHeadings(r) && f.apart(r) && word != "" && !IsMissing(word) && !mentionsEmail(word) {
		s.foreign = start(r, f.previous)
	} else if above := f.previous; isHeadings(above) && (above.cell(s.email) == "" || !IsMissing(above.cell(s.email))) && values > 0 && above.number == r.number-1 && (f.before.number < above.number-1 || f.before.isTitle()) {
		s.foreign = start(above, f.before)
	}
}

// part returns which of the section's parts has its header in a row, or -1.
func (s *section) part(headerRow int) int {
	return slices.IndexFunc(s.parts, func(part Table) bool { return part.HeaderRow == headerRow })
}

func (s *section) endBefore(row int) { s.spans[0].last = min(s.spans[0].last, row-1) }

func sameHeadings(a, b record) bool {
	return slices.EqualFunc(a.cells, b.cells, func(x, y string) bool { return Key(x) == Key(y) })
}

// hostWords mark a section about those who ran an event, and not those who came.
var hostWords = strings.Fields(`host hosts cohost cohosts organiser organisers organizer organizers presenter presenters panelist panelists
	panellist panellists speaker speakers trainer trainers instructor instructors tutor tutors teacher teachers`)

// otherWords mark one that is set apart from the main list on purpose.
var otherWords = strings.Fields(`absent absentees apologies cancelled canceled declined fail fails failed unsuccessful incomplete referred resit resits retake
	withdrawn waiting waitlist other not no`)

// setApart reports whether the title of a section or a sheet says that it is not the main list.
func setApart(title string) bool { return hasWord(title, hostWords) || hasWord(title, otherWords) }

func (s *section) namesPeople() bool { return slices.ContainsFunc(s.header.cells, isNameHeading) }

// isSummary reports a single row that names nobody.
func (s *section) isSummary() bool {
	return len(s.addresses) == 1 && len(s.header.cells) > 2 && !s.namesPeople()
}

func (s *section) standsAlone() bool { return setApart(s.Title) || s.isSummary() }

func joinRepeats(sections []*section) (tables []*section) {
	for _, s := range sections {
		at := slices.IndexFunc(tables, func(t *section) bool {
			return sameHeadings(t.header, s.header) && !setApart(t.Title) && !setApart(s.Title)
		})
		s.parts = []Table{{Title: s.Title, HeaderRow: s.HeaderRow, Alone: true}}
		if at < 0 {
			tables = append(tables, s)
			continue
		}
		t := tables[at]
		t.spans, t.parts, t.foreign = append(t.spans, s.spans...), append(t.parts, s.parts...), s.foreign
		for address := range s.addresses {
			t.addresses[address] = true
		}
	}
	return tables
}

// likeliest is the table that lists the people: of those that are not set apart, the first with the most addresses.
func likeliest(tables []*section) *section {
	best := tables[0]
	for _, t := range tables[1:] {
		if best.standsAlone() == t.standsAlone() && len(t.addresses) > len(best.addresses) || best.standsAlone() && !t.standsAlone() {
			best = t
		}
	}
	return best
}

func within(spans []span, row int) bool { return spanOf(spans, row) >= 0 }

// spanOf returns which of spans, which are in order, has a row, or -1.
func spanOf(spans []span, row int) int {
	at, found := slices.BinarySearchFunc(spans, row, func(s span, row int) int {
		switch {
		case s.last < row:
			return -1
		case s.first > row:
			return 1
		}
		return 0
	})
	if !found {
		return -1
	}
	return at
}
