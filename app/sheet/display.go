package sheet

import (
	"cmp"
	"fmt"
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

// number writes n as the sheet shows it, in English. It gives "" for a format that it does not know, such as an exponent.
func (d display) number(n float64) string {
	tokens, sign := d.section(n)
	n = math.Abs(n)
	if slash := slices.Index(tokens, "/"); slash > 0 {
		return sign + fraction(tokens, slash, n)
	}
	point, decimals, grouped := len(tokens), 0, false
	for i, token := range tokens {
		switch {
		case token == "E", token == "e", token == "@":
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
	whole, part, _ := strings.Cut(strconv.FormatFloat(math.Round(scaled)/scale, 'f', decimals, 64), ".")
	return clean(sign + fillWhole(tokens[:point], strings.TrimLeft(whole, "0"), grouped, n) + fillFraction(tokens[point:], part))
}

var condition = regexp.MustCompile(`^\[([<>=]{1,2})\s*(-?[\d.]+)\]$`)

// section returns the tokens that show n, and the sign to put before them.
func (d display) section(n float64) (tokens []string, sign string) {
	if n < 0 {
		sign = "-"
	}
	conditional := false
	for _, tokens := range d {
		at := slices.IndexFunc(tokens, condition.MatchString)
		if at < 0 && conditional || at >= 0 && meets(n, condition.FindStringSubmatch(tokens[at])) {
			return tokens, sign
		}
		conditional = conditional || at >= 0
	}
	switch {
	case conditional:
		return []string{"General"}, sign
	case n < 0 && len(d) > 1:
		return d[1], ""
	case n == 0 && len(d) > 2:
		return d[2], ""
	}
	return d[0], sign
}

func meets(n float64, condition []string) bool {
	limit, _ := strconv.ParseFloat(condition[2], 64) // a faulty one is 0
	return strings.Contains(condition[1], string("<=>"[cmp.Compare(n, limit)+1]))
}

// fraction writes 7.5 as "7 1/2", with the denominator that the format gives, or the nearest that fits its places.
func fraction(tokens []string, slash int, n float64) string {
	whole := 0.0
	if slices.ContainsFunc(tokens[:slash], func(token string) bool { return literal(token) == " " }) {
		whole = math.Floor(n)
	}
	after := strings.Join(tokens[slash+1:], "")
	least, most := 1.0, math.Pow10(min(strings.Count(after, "?")+strings.Count(after, "#"), 3))-1
	if fixed, err := strconv.Atoi(after); err == nil && fixed > 0 {
		least, most = float64(fixed), float64(fixed)
	}
	part, under := n-whole, least
	miss := func(under float64) float64 { return math.Abs(part - math.Round(part*under)/under) }
	for other := least; other <= most; other++ {
		if miss(other) < miss(under)-1e-12 {
			under = other
		}
	}
	over := math.Round(part * under)
	if over == 0 || over == under {
		return significant(math.Round(n))
	}
	return strings.TrimPrefix(fmt.Sprintf("%.0f %.0f/%.0f", whole, over, under), "0 ")
}

// elapsed writes a number of days by a format such as [h]:mm or [mm]" min". It gives "" for any other.
func (d display) elapsed(days float64) string {
	seconds, found := int64(math.Round(days*86400)), false
	var text strings.Builder
	for _, token := range d[0] {
		name := strings.ToLower(strings.Trim(token, "[]"))
		unit := map[string]int64{"h": 3600, "hh": 3600, "m": 60, "mm": 60, "s": 1, "ss": 1}[name]
		if unit == 0 {
			text.WriteString(literal(token))
			continue
		}
		found = found || token[0] == '['
		fmt.Fprintf(&text, "%0*d", len(name), seconds/unit)
		seconds %= unit
	}
	if !found || days < 0 || days > 1e6 {
		return ""
	}
	return clean(text.String())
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
