package sheet

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// DecimalMark says whether 1,234 is a little over one or over a thousand. It is empty when unknown.
type DecimalMark string

const (
	DecimalPoint DecimalMark = "point"
	DecimalComma DecimalMark = "comma"
)

// CodeAmbiguousNumber marks the fault that Options.Decimal answers.
const CodeAmbiguousNumber fault.Code = "ambiguous_number"

// ParseNumber reads a number exactly, without grouping or spare zeros. The mark is needed only for text
// that reads both ways. A percent or currency sign is dropped: 85% is 85. A score is its points: 8.00 / 10 is 8.
func ParseNumber(text string, mark DecimalMark) (json.Number, error) {
	bare := strings.Trim(clean(text), "%€$£¥ ")
	if message := damage(bare); message != "" {
		return "", fault.Invalid("%s", message)
	}
	bare, _ = cutScore(bare)
	point, comma := numberReadings(bare)
	number, ok := settle(point, comma, mark == DecimalPoint, mark == DecimalComma)
	switch {
	case !ok:
		return "", ambiguousNumber(quote(text), point, comma)
	case number == "":
		return "", fault.Invalid("%s is not a number.", quote(text))
	}
	if strings.Contains(number, ".") {
		number = strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
	}
	if number == "-0" {
		number = "0"
	}
	return json.Number(number), nil
}

// score leaves out 1/2 and 11/2026, which are a fraction and a month.
var score = regexp.MustCompile(`(?i)^(\d+(?:[.,]\d+)?)(?:(?: / | out of | of | von | sur )\d+(?:[.,]\d+)?|/(?:[5-9]|[1-9]\d{1,2}|1000)(?:[.,]0+)?)$`)

// cutScore returns the points of a score, or else the text.
func cutScore(text string) (points string, isScore bool) {
	if len(text) > 32 || !strings.ContainsAny(text, "/ ") {
		return text, false
	}
	match := score.FindStringSubmatch(text)
	if match == nil {
		return text, false
	}
	return match[1], true
}

func ambiguousNumber(subject, point, comma string) error {
	return fault.Field("decimal", "%s could be %s or %s. Choose whether the decimal mark is a point or a comma.", subject, point, comma).WithCode(CodeAmbiguousNumber)
}

// settle picks between two readings of a cell, of which an impossible one is empty.
// It fails only if they differ and neither is preferred.
func settle(first, second string, preferFirst, preferSecond bool) (string, bool) {
	switch {
	case first == "":
		return second, true
	case second == "" || first == second || preferFirst:
		return first, true
	}
	return second, preferSecond
}

// numberReadings returns text as read with a decimal point and with a decimal comma.
func numberReadings(text string) (point, comma string) {
	if len(text) > 64 {
		return "", ""
	}
	text = strings.ReplaceAll(strings.ReplaceAll(narrow(text), "−", "-"), "’", "'")
	return readNumber(text, ".", ","), readNumber(text, ",", ".")
}

func readNumber(text, mark, group string) string {
	sign := ""
	if rest, ok := strings.CutPrefix(text, "-"); ok {
		sign, text = "-", rest
	} else {
		text = strings.TrimPrefix(text, "+")
	}
	exponent := 0
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		var err error
		exponent, err = strconv.Atoi(text[i+1:])
		if err != nil {
			return ""
		}
		if exponent < -40 || exponent > 40 || strings.Contains(text, group) {
			return ""
		}
		text = text[:i]
	}
	whole, fraction, marked := strings.Cut(text, mark)
	if marked && !isDigits(fraction) {
		return ""
	}
	if !isDigits(whole) && (whole != "" || !marked) {
		whole = ungroup(whole, group)
		if whole == "" {
			return ""
		}
	}
	if exponent != 0 {
		padding := strings.Repeat("0", 40)
		digits, at := padding+whole+fraction+padding, 40+len(whole)+exponent
		whole, fraction = digits[:at], strings.TrimRight(digits[at:], "0")
	}
	whole = strings.TrimLeft(whole, "0")
	if whole == "" {
		whole = "0"
	}
	if fraction == "" {
		return sign + whole
	}
	return sign + whole + "." + fraction
}

// ungroup returns the digits of a properly grouped whole number, Indian grouping included, or "".
func ungroup(text, group string) string {
	i := strings.IndexAny(text, group+" '")
	if i < 1 || i > 3 || text[0] == '0' {
		return ""
	}
	groups := strings.Split(text, text[i:i+1])
	for n, g := range groups {
		indian := len(g) == 2 && n < len(groups)-1 && text[i] == ','
		if !isDigits(g) || n > 0 && len(g) != 3 && !indian {
			return ""
		}
	}
	return strings.Join(groups, "")
}
