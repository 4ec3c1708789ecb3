package message

import (
	"strconv"
	"strings"
	"time"
)

// Number is a count, written in groups of three digits: 12,345.
type Number int64

// In writes the number.
func (n Number) In(l *Language) string {
	digits := strconv.FormatInt(int64(n), 10)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + l.style.Thousands + digits[at:]
	}
	return digits
}

// Dates are shown in the time's own zone, so convert it to the organisation's first.
type (
	// Date is a day in full: 4 March 2027.
	Date time.Time
	// ShortDate is a day in brief: 4 Mar 2027.
	ShortDate time.Time
	// DateTime is a day in brief and its time: 4 Mar 2027, 09:30.
	DateTime time.Time
)

// In writes the date.
func (d Date) In(l *Language) string { return l.style.date(l.style.Date, time.Time(d)) }

// In writes the date.
func (d ShortDate) In(l *Language) string { return l.style.date(l.style.ShortDate, time.Time(d)) }

// In writes the date and the time.
func (d DateTime) In(l *Language) string { return l.style.date(l.style.DateTime, time.Time(d)) }

func (d Date) String() string      { return d.In(English) }
func (d ShortDate) String() string { return d.In(English) }
func (d DateTime) String() string  { return d.In(English) }

// List is several names, all of which are meant: A, B and C.
type List []string

// In writes the list.
func (names List) In(l *Language) string { return l.style.list(names, l.style.LastListGap) }

// Choices is several names, one of which is meant: A, B or C.
type Choices []string

// In writes the list.
func (names Choices) In(l *Language) string { return l.style.list(names, l.style.LastChoiceGap) }

func (s *Style) list(names []string, lastGap string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	last := len(names) - 1
	return strings.Join(names[:last], s.ListGap) + lastGap + names[last]
}

// Style is how a language writes what is not a sentence.
type Style struct {
	// The three date patterns may hold {day}, {month}, {shortMonth}, {year} and {time}.
	Date          string     `json:"date"`
	ShortDate     string     `json:"shortDate"`
	DateTime      string     `json:"dateTime"`
	Months        [12]string `json:"months"`
	ShortMonths   [12]string `json:"shortMonths"`
	Thousands     string     `json:"thousands"`
	ListGap       string     `json:"listGap"`
	LastListGap   string     `json:"lastListGap"`
	LastChoiceGap string     `json:"lastChoiceGap"`
	SentenceGap   string     `json:"sentenceGap"`
}

func (s *Style) date(pattern string, t time.Time) string {
	for _, part := range [][2]string{
		{"{day}", strconv.Itoa(t.Day())},
		{"{month}", s.Months[t.Month()-1]},
		{"{shortMonth}", s.ShortMonths[t.Month()-1]},
		{"{year}", t.Format("2006")},
		{"{time}", t.Format("15:04")},
	} {
		pattern = strings.ReplaceAll(pattern, part[0], part[1])
	}
	return pattern
}
