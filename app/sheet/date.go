package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// DateOrder says whether 01/02/2024 is in February or January. It is empty when unknown.
type DateOrder string

const (
	DayFirst   DateOrder = "day-first"
	MonthFirst DateOrder = "month-first"
)

// CodeAmbiguousDate marks the fault that Options.DateOrder answers.
const CodeAmbiguousDate fault.Code = "ambiguous_date"

// ParseDate returns the day that text names, as midnight UTC, dropping any time of day.
// The order is needed only for text that reads both ways.
func ParseDate(text string, order DateOrder) (time.Time, error) {
	bare := narrow(clean(text))
	dayFirst, monthFirst, _ := dateReadings(bare)
	day, ok := settle(dayFirst, monthFirst, order == DayFirst, order == MonthFirst)
	if !ok {
		return time.Time{}, ambiguousDate(quote(text), dayFirst, monthFirst)
	}
	if day == "" {
		day = numericDate(bare)
	}
	if day == "" {
		return time.Time{}, fault.Invalid("%s is not a date. Write it like 2024-01-31.", quote(text))
	}
	return time.Parse(time.DateOnly, day)
}

func ambiguousDate(subject, dayFirst, monthFirst string) error {
	spell := func(iso string) message.Date {
		day, _ := time.Parse(time.DateOnly, iso) // isoDate wrote it
		return message.Date(day)
	}
	return fault.Field("date_order", "%s could be %s or %s. Choose whether dates are day-first or month-first.",
		subject, spell(dayFirst), spell(monthFirst)).WithCode(CodeAmbiguousDate)
}

// numericDate reads what is a date only in a column known to hold them: 20240131, or a spreadsheet's 45322.
func numericDate(text string) string {
	if len(text) == 8 && isDigits(text) {
		return isoDate(text[:4], text[4:6], text[6:])
	}
	whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), ".")
	if len(whole) != 5 || !isDigits(whole+fraction) || whole[0] == '0' {
		return ""
	}
	serial, _ := strconv.Atoi(whole) // five digits
	return serialDate(float64(serial), false).Format(time.DateOnly)
}

var timeOfDay = regexp.MustCompile(`(?i)(?:T|,? (?:at )?)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d:?(?:\d\d)?)?)$`)

// dateReadings returns text in ISO form as read day-first and month-first, and any time of day after it.
func dateReadings(text string) (dayFirst, monthFirst, clock string) {
	if len(text) < 6 || len(text) > 64 || !strings.ContainsAny(text, "0123456789") {
		return "", "", ""
	}
	if strings.Contains(text, ":") {
		match := timeOfDay.FindStringSubmatch(text)
		if match == nil {
			return "", "", ""
		}
		text, clock = strings.TrimSuffix(text, match[0]), match[1]
	}
	var numbers []string
	var month string
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" /.-–‑,年月日년월일", r) }) {
		if !isDigits(word) {
			word = strings.ToLower(word)
		}
		digits := strings.TrimRightFunc(word, unicode.IsLetter)
		switch {
		case isDigits(digits) && slices.Contains([]string{"", "st", "nd", "rd", "th", "er", "º"}, word[len(digits):]):
			numbers = append(numbers, digits)
		case month == "" && monthNames()[word] != "":
			month = monthNames()[word]
		case !slices.Contains(dateFillers, word):
			return "", "", ""
		}
	}
	switch {
	case month != "" && len(numbers) == 2:
		if len(numbers[0]) == 4 {
			slices.Reverse(numbers)
		}
		dayFirst = isoDate(numbers[1], month, numbers[0])
	case month != "" || len(numbers) != 3:
	case len(numbers[0]) == 4:
		dayFirst = isoDate(numbers[0], numbers[1], numbers[2])
	// With a short year, 24-03-15 may be year-first and 1.2.10 a version.
	case len(numbers[2]) == 4 || strings.Contains(text, "/") || len(text) == 8 && text[2] == '.':
		return isoDate(numbers[2], numbers[1], numbers[0]), isoDate(numbers[2], numbers[0], numbers[1]), clock
	}
	return dayFirst, dayFirst, clock
}

// isoDate returns "" for a day that does not exist. Two-digit years run from 1950 to 2049.
func isoDate(year, month, day string) string {
	if len(year) != 2 && len(year) != 4 || len(month) > 2 || len(day) > 2 {
		return ""
	}
	y, _ := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	if len(year) == 2 {
		y = 1950 + (y+50)%100
	}
	date := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	if y < 1800 || int(date.Month()) != m || date.Day() != d {
		return ""
	}
	return date.Format(time.DateOnly)
}

var dateFillers = strings.Fields(`of the de del monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun`)

// monthNames maps English, German, French, Spanish, Italian, Portuguese and Dutch names to their numbers.
var monthNames = sync.OnceValue(func() map[string]string {
	months := map[string]string{}
	for i, names := range []string{
		"january jan januar jänner janvier janv enero ene gennaio gen janeiro januari",
		"february feb februar février fevrier févr fév febrero febbraio fevereiro fev februari",
		"march mar märz mär mrz mars marzo março maart mrt",
		"april apr avril avr abril abr aprile",
		"may mai mayo maggio mag maio mei",
		"june jun juni juin junio giugno giu junho",
		"july jul juli juillet juil julio luglio lug julho",
		"august aug août aout agosto ago augustus",
		"september sep sept septembre septiembre settembre set setembro",
		"october oct oktober okt octobre octubre ottobre ott outubro out",
		"november nov novembre noviembre novembro",
		"december dec dezember dez décembre decembre déc diciembre dic dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			months[name] = strconv.Itoa(i + 1)
		}
	}
	return months
})
