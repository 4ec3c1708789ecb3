package sheet

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/platform/slice"
)

// formatToken splits a format code into quoted text, a bracket, an escaped or padding character, AM/PM, a run of one date letter, or one character.
var formatToken = regexp.MustCompile(`(?is)"[^"]*"|\[[^\]]*\]|[\\_*].|am/pm|general|y+|m+|d+|h+|s+|.`)

// display is a format code, split into the tokens of each section: for positive numbers, negative ones and zero.
type display [][]string

func parseDisplay(code string) display {
	sections := display{nil}
	for _, token := range formatToken.FindAllString(code, -1) {
		if token == ";" {
			sections = append(sections, nil)
		} else {
			sections[len(sections)-1] = append(sections[len(sections)-1], token)
		}
	}
	return sections
}

// literal is the text that a token shows as it is.
func literal(token string) string {
	switch {
	case len(token) == 1:
		return token
	case token[0] == '"':
		return strings.Trim(token, `"`)
	case token[0] == '\\':
		return token[1:]
	case strings.HasPrefix(token, "[$"): // a currency, and then a locale
		currency, _, _ := strings.Cut(strings.Trim(token[2:], "]"), "-")
		return currency
	case token[0] == '_', token[0] == '*', token[0] == '[': // padding and colour
		return ""
	}
	return token
}

func isPlace(token string) bool { return token == "0" || token == "#" || token == "?" }

// number writes n as the sheet shows it, in English. It gives "" for a format that it does not know: a fraction, an exponent or a condition.
func (d display) number(n float64) string {
	tokens, sign := d[0], ""
	switch {
	case n < 0 && len(d) > 1:
		tokens, n = d[1], -n
	case n < 0:
		sign, n = "-", -n
	case n == 0 && len(d) > 2:
		tokens = d[2]
	}
	point, decimals, grouped := len(tokens), 0, false
	for i, token := range tokens {
		switch {
		case token == "/", token == "E", token == "e", token == "@", strings.HasPrefix(token, "[<"), strings.HasPrefix(token, "[>"), strings.HasPrefix(token, "[="):
			return ""
		case token == "%":
			n *= 100
		case token == "." && point == len(tokens):
			point = i
		case token == "," && i > 0 && i+1 < len(tokens) && isPlace(tokens[i+1]):
			grouped = true
		case token == ",":
			n /= 1000
		case isPlace(token) && i > point:
			decimals++
		}
	}
	if n >= 1e15 || decimals > 15 {
		return ""
	}
	// Spreadsheets round halves up, and go by the fifteen digits that they keep.
	scale := math.Pow10(decimals)
	scaled, _ := strconv.ParseFloat(significant(n*scale), 64) // significant wrote it
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Round(scaled)/scale, 'f', decimals, 64), ".")
	return clean(sign + fillWhole(tokens[:point], strings.TrimLeft(whole, "0"), grouped, n) + fillFraction(tokens[point:], fraction))
}

// fillWhole puts digits into the places from the right. The first place takes all that are left.
func fillWhole(tokens []string, digits string, grouped bool, n float64) string {
	firstPlace := slices.IndexFunc(tokens, isPlace)
	text, written := "", 0
	write := func(digit string) {
		if grouped && written > 0 && written%3 == 0 {
			text = "," + text
		}
		text, written = digit+text, written+1
	}
	for i, token := range slices.Backward(tokens) {
		switch {
		case strings.EqualFold(token, "general"):
			text = significant(n) + text
		case token == ",":
		case !isPlace(token):
			text = literal(token) + text
		case digits == "" && token == "0":
			write("0")
		}
		for more := isPlace(token); more && digits != ""; more = i == firstPlace {
			write(digits[len(digits)-1:])
			digits = digits[:len(digits)-1]
		}
	}
	return text
}

func fillFraction(tokens []string, digits string) string {
	var text strings.Builder
	for _, token := range tokens {
		switch {
		case token == ",":
		case !isPlace(token):
			text.WriteString(literal(token))
		case token == "0" || strings.Trim(digits, "0") != "":
			text.WriteString(digits[:1])
			digits = digits[1:]
		}
	}
	return text.String()
}

// dateLayouts are Go's for each token of a date format. "m" and "mm" are minutes next to hours or seconds.
var dateLayouts = map[string]string{
	"yy": "06", "y": "06", "yyy": "2006", "yyyy": "2006", "m": "1", "mm": "01", "mmm": "Jan", "mmmm": "January",
	"d": "2", "dd": "02", "ddd": "Mon", "dddd": "Monday", "s": "5", "ss": "05", "am/pm": "PM",
}

// date writes a moment as the sheet shows it, in English.
func (d display) date(moment time.Time) string {
	tokens := slice.Map(d[0], strings.ToLower)
	var text strings.Builder
	afterHour := false
	for i, token := range tokens {
		beforeSecond := i+2 < len(tokens) && tokens[i+2][0] == 's'
		switch {
		case token[0] == 'h' && slices.Contains(tokens, "am/pm"):
			text.WriteString(moment.Format("03"[2-min(len(token), 2):]))
		case token == "h":
			text.WriteString(strconv.Itoa(moment.Hour()))
		case token[0] == 'h':
			text.WriteString(moment.Format("15"))
		case (token == "m" || token == "mm") && (afterHour || beforeSecond):
			text.WriteString(moment.Format("04"))
		case dateLayouts[token] != "":
			text.WriteString(moment.Format(dateLayouts[token]))
		default:
			text.WriteString(literal(d[0][i]))
			continue
		}
		afterHour = token[0] == 'h'
	}
	return clean(text.String())
}
