package sheet

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// respell returns a cell in its standard spelling, or unchanged with what is wrong with it.
type respell func(row Row, column int) (string, error)

// WritePreview streams the file as {"columns", "rows", "problems"}. With no credential type to go by,
// it gives a standard spelling to the columns that plainly hold addresses, dates, decimals or true and false.
func (f *File) WritePreview(w io.Writer) error {
	problems := append([]Problem{}, f.Problems...)
	email, question := f.EmailColumn()
	if question != nil {
		problems = append(problems, Problem{Message: question.Error()})
	}
	spellings := make([]respell, len(f.Columns))
	for i, name := range f.Columns {
		var question error
		spellings[i], question = f.spelling(i, i == email)
		if question != nil {
			problems = append(problems, Problem{Column: name, Message: question.Error()})
		}
	}

	out := bufio.NewWriter(w)
	encode := compactEncoder(out)
	out.WriteString(`{"columns":`)
	encode(f.Columns)
	out.WriteString(`,"rows":[`)
	separator := "\n"
	for row := range f.Rows() {
		problems = append(problems, row.Problems...)
		if row.Hidden {
			problems = append(problems, Problem{Row: row.Number, Message: "This row is hidden or filtered out."})
		}
		out.WriteString(separator + "{")
		for i, name := range f.Columns {
			text := row.Text(i)
			if spellings[i] != nil {
				var err error
				text, err = spellings[i](row, i)
				if err != nil && !slices.ContainsFunc(row.Problems, func(p Problem) bool { return p.Column == name }) {
					problems = append(problems, Problem{row.Number, name, err.Error()})
				}
			}
			if i > 0 {
				out.WriteByte(',')
			}
			encode(name)
			out.WriteByte(':')
			encode(text)
		}
		if err := out.WriteByte('}'); err != nil {
			return err
		}
		separator = ",\n"
	}
	out.WriteString("\n],\"problems\":")
	encode(problems)
	out.WriteString("}\n")
	return out.Flush()
}

// compactEncoder writes JSON values with nothing after them. A failed write shows when out is flushed.
func compactEncoder(out *bufio.Writer) func(any) {
	var buffer strings.Builder
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	return func(value any) {
		buffer.Reset()
		_ = encoder.Encode(value) // strings and problems always encode
		out.WriteString(strings.TrimSuffix(buffer.String(), "\n"))
	}
}

var dateHeading = regexp.MustCompile(`(?i)(^|[^a-z])(date|dob|datum|fecha|birth|born|expir|issued|completed)|[_ ](on|at|until)$|(?-i:[a-z]Date)`)

// spelling returns nil for a column to show as it is, with the question to ask if it is ambiguous.
func (f *File) spelling(column int, isRecipient bool) (respell, error) {
	s := f.surveys[column]
	headed := dateHeading.MatchString(f.Columns[column]) || TenseOf(f.Columns[column]) != AnyTime
	switch {
	case isRecipient:
		return recipientSpelling(), nil
	case s.mostly(s.booleans):
		return lowerBoolean, nil
	case s.mostly(s.scores):
		return f.respellScore, nil
	case s.mostly(s.dates), s.mostly(s.dates+s.serials) && !s.coded && headed, s.mostly(s.dates+s.shortDates) && (headed || s.dates > 0 || f.options.DateOrder != ""):
		if _, question := f.DateOrder(column); question != nil {
			return nil, question
		}
		return f.respellDate, nil
	case s.mostly(s.numbers) && s.fractional && !s.coded:
		if _, question := f.DecimalMark(column); question != nil {
			return nil, question
		}
		return f.respellNumber, nil
	}
	return nil, nil
}

func recipientSpelling() respell {
	firstRows := map[string]int{}
	return func(row Row, column int) (string, error) {
		address, _, err := ParseEmail(row.Cells[column])
		if err != nil {
			return row.Cells[column], err
		}
		key := strings.ToLower(address)
		if first, seen := firstRows[key]; seen {
			return address, fault.Invalid("%s is also in row %d.", quote(address), first)
		}
		firstRows[key] = row.Number
		return address, nil
	}
}

func lowerBoolean(row Row, column int) (string, error) {
	if lower := strings.ToLower(row.Cells[column]); lower == "true" || lower == "false" {
		return lower, nil
	}
	return row.Cells[column], nil
}

func (f *File) respellDate(row Row, column int) (string, error) {
	text := row.Cells[column]
	shown := readDate(row.Text(column))
	if IsMissing(text) || text != row.Text(column) && shown.dayFirst+shown.monthFirst == "" { // such as a month alone
		return row.Text(column), nil
	}
	order, _ := f.DateOrder(column) // spelling has asked about it
	day, err := TenseOf(f.Columns[column]).Parse(text, order, time.Now())
	if err != nil {
		return text, err
	}
	iso := day.Format(time.DateOnly)
	clock := readDate(narrow(text)).clock
	switch {
	case strings.Trim(clock, "0:") == "":
		return iso, nil
	case strings.HasPrefix(text, iso):
		return text, nil
	}
	return fmt.Sprintf("%s %s", iso, clock), nil
}

func (f *File) respellScore(row Row, column int) (string, error) {
	if IsMissing(row.Cells[column]) {
		return row.Cells[column], nil
	}
	points, err := f.Number(row, column)
	return cmp.Or(string(points), row.Cells[column]), err
}

// respellNumber keeps units and trailing zeros, since 1.10 may be a version.
func (f *File) respellNumber(row Row, column int) (string, error) {
	text := row.Text(column)
	if IsMissing(text) || damage(text) != "" {
		return text, nil
	}
	value, err := f.Number(row, column)
	if err != nil {
		return text, err
	}
	bare, mark := strings.Trim(text, "%€$£¥ "), f.markFor(row, column)
	point, comma := numberReadings(bare)
	if text != row.Cells[column] && distance(comma, value) < distance(point, value) { // a sheet shows its own locale's mark
		mark = DecimalComma
	}
	number, _ := settle(point, comma, mark == DecimalPoint, mark == DecimalComma)
	return strings.Replace(text, bare, cmp.Or(number, bare), 1), nil
}

func distance(reading string, value json.Number) float64 {
	a, err := strconv.ParseFloat(reading, 64)
	if err != nil {
		return math.Inf(1)
	}
	b, _ := value.Float64() // ParseNumber wrote it
	return math.Abs(a - b)
}
