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
	d := readDate(bare)
	if d.mayBeYearFirst && order == "" {
		return time.Time{}, ambiguousDate(quote(text), "", "")
	}
	day, ok := settle(d.dayFirst, d.monthFirst, order == DayFirst, order == MonthFirst)
	if !ok {
		return time.Time{}, ambiguousDate(quote(text), d.dayFirst, d.monthFirst)
	}
	if day == "" {
		day = numericDate(bare)
	}
	if day == "" {
		return time.Time{}, fault.Invalid("%s is not a date. Write it like 2024-01-31.", quote(text))
	}
	return time.Parse(time.DateOnly, day)
}

// Tense is when a column's dates must lie, which decides what a two-digit year can mean.
type Tense int

const (
	AnyTime Tense = iota
	Birth         // a year that would be in the future is of the century before
	Past          // one that would be in the future is refused
)

var (
	birthWords = strings.Fields("birth birthday birthdate born dob geburtsdatum geburtstag geboren naissance nacimiento nascita nascimento geboortedatum")
	pastWords  = strings.Fields("obtained passed completed completion issued issue awarded attended achieved trained")
)

// TenseOf judges a column by the names that it goes under: its heading, and those of its claim.
func TenseOf(names ...string) Tense {
	all := strings.Join(names, " ")
	switch {
	case hasWord(all, birthWords):
		return Birth
	case hasWord(all, pastWords):
		return Past
	}
	return AnyTime
}

// Parse is ParseDate for a column of this tense.
func (t Tense) Parse(text string, order DateOrder, now time.Time) (time.Time, error) {
	day, err := ParseDate(text, order)
	if err != nil || t == AnyTime || !day.After(now) || !readDate(narrow(clean(text))).shortYear {
		return day, err
	}
	return t.SettleCentury(text, day, now)
}

// SettleCentury takes a day that was read from text with a two-digit year. It moves a birth out of the future, and refuses any other past event there.
func (t Tense) SettleCentury(text string, day, now time.Time) (time.Time, error) {
	tomorrow := now.AddDate(0, 0, 1) // it is already that somewhere
	switch {
	case t == AnyTime || !day.After(tomorrow):
		return day, nil
	case t == Birth:
		return day.AddDate(-100, 0, 0), nil
	}
	return time.Time{}, fault.Invalid("%s would be in %s, which is in the future. Write the year in full.", quote(text), strconv.Itoa(day.Year()))
}

// ambiguousDate has no readings to offer for a date whose year may come first.
func ambiguousDate(subject, dayFirst, monthFirst string) error {
	if dayFirst == "" {
		return fault.Field("date_order", "%s could start with its day, its month or its year. Choose whether dates are day-first or month-first, or write the years in full.",
			subject).WithCode(CodeAmbiguousDate)
	}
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

// timeOfDay is a clock, then perhaps a zone as words or an offset, and then perhaps the year, as Unix writes it.
var timeOfDay = regexp.MustCompile(`(?i)(?:T|,? (?:(?:at|um|à|a las|às|alle|om|-) )?)(\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.? ?m\b\.?)?` +
	`[\pL /_]*(?:[+−-]\d\d?(?::?\d\d)?)?(?: ?[(\[][^()\[\]]*[)\]])?)( \d{4})?$`)

// reading is what a cell could mean as a date. An impossible reading is "".
type reading struct {
	dayFirst, monthFirst string // in ISO form
	clock                string // any time of day after it
	shortYear            bool
	loose                bool // outside a column of dates, it could be a version or a code
	mayBeYearFirst       bool
}

func readDate(text string) (d reading) {
	if len(text) < 6 || len(text) > 128 || !strings.ContainsAny(text, "0123456789") {
		return d
	}
	if strings.Contains(text, ":") {
		match := timeOfDay.FindStringSubmatch(text)
		if match == nil {
			return d
		}
		text, d.clock = strings.TrimSuffix(text, match[0])+match[2], strings.TrimSpace(match[1])
	}
	numbers, month, ok := dateParts(text)
	switch {
	case !ok:
	case month != "" && len(numbers) == 2:
		if len(numbers[0]) == 4 {
			slices.Reverse(numbers)
		}
		d.dayFirst, d.shortYear = isoDate(numbers[1], month, numbers[0]), len(numbers[1]) == 2
		d.monthFirst = d.dayFirst
	case month != "" || len(numbers) != 3:
	case len(numbers[0]) == 4:
		d.dayFirst = isoDate(numbers[0], numbers[1], numbers[2])
		d.monthFirst = d.dayFirst
	default:
		d.dayFirst, d.monthFirst = isoDate(numbers[2], numbers[1], numbers[0]), isoDate(numbers[2], numbers[0], numbers[1])
		d.shortYear = len(numbers[2]) == 2
		dotted := strings.Contains(text, ".")
		d.loose = d.shortYear && !strings.Contains(text, "/") && (!dotted || len(text) != 8)
		d.mayBeYearFirst = d.loose && !dotted && d.dayFirst+d.monthFirst != "" && isoDate(numbers[0], numbers[1], numbers[2]) != ""
	}
	return d
}

// dateParts picks out the numbers and any month's name. It fails for a word that has no place in a date.
func dateParts(text string) (numbers []string, month string, ok bool) {
	tuesday := false // "mar" is also short for that in French, Spanish and Italian
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" /.-–‑,()年月日년월일", r) }) {
		if !isDigits(word) {
			word = strings.ToLower(word)
		}
		digits := strings.TrimRightFunc(word, unicode.IsLetter)
		switch {
		case isDigits(digits) && slices.Contains([]string{"", "st", "nd", "rd", "th", "er", "º"}, word[len(digits):]):
			numbers = append(numbers, digits)
		case word == "mar" && len(numbers) == 0 && month == "":
			tuesday = true
		case month == "" && monthNames()[word] != "":
			month = monthNames()[word]
		case !slices.Contains(dateFillers, word):
			return nil, "", false
		}
	}
	if tuesday && month == "" && len(numbers) == 2 {
		month = "3"
	}
	return numbers, month, true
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

// dateFillers are weekdays and the small words of a date, in the languages of monthNames.
var dateFillers = strings.Fields(`of the de del den der le il el
	monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
	montag dienstag mittwoch donnerstag freitag samstag sonnabend sonntag mo di mi do fr sa so
	lundi mardi mercredi jeudi vendredi samedi dimanche lun mer jeu ven sam dim
	lunes martes miércoles jueves viernes sábado domingo mié jue vie sáb dom
	lunedì martedì mercoledì giovedì venerdì sabato domenica gio sab
	segunda terça quarta quinta sexta feira seg ter qua qui sex
	maandag dinsdag woensdag donderdag vrijdag zaterdag zondag ma wo vr za zo`)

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
