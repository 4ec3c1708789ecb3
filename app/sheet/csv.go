package sheet

import (
	"bytes"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// delimiters is in the order that settles a tie: a comma is the likeliest to be part of a value.
var (
	delimiters     = []rune{'\t', ';', ',', '|'}
	delimiterNames = []string{"tab", "semicolon", "comma", "pipe"}
)

const delimiterChoices = "The delimiter must be comma, semicolon, tab or pipe."

// ParseDelimiter reads a delimiter's name, or the character itself. Empty text gives 0, which is to detect it.
func ParseDelimiter(text string) (rune, error) {
	if text == "" {
		return 0, nil
	}
	for i, d := range delimiters {
		if text == string(d) || strings.EqualFold(text, delimiterNames[i]) || text == `\t` && d == '\t' {
			return d, nil
		}
	}
	return 0, fault.Field("delimiter", delimiterChoices)
}

// DelimiterName returns the name that ParseDelimiter reads.
func DelimiterName(d rune) string {
	if i := slices.Index(delimiters, d); i >= 0 {
		return delimiterNames[i]
	}
	return string(d)
}

func (f *File) openText(data []byte) error {
	text, err := f.decode(data)
	if err != nil {
		return err
	}
	if err := checkText(text); err != nil {
		return err
	}
	o := f.options
	if o.Delimiter == 0 && o.HeaderRow == 0 && len(o.Headers) == 0 && isAddressList(text) {
		f.Detected.Format, f.source = AddressList, addressListSource(text)
		return nil
	}
	text, delimiter := cutSepLine(text)
	if f.options.Delimiter != 0 {
		delimiter = f.options.Delimiter
	} else if delimiter == 0 && len(f.options.Headers) == 1 && isLoneAddress(text) {
		delimiter = '\t'
	} else if delimiter == 0 {
		delimiter = detectDelimiter(text)
	}
	f.Detected.Delimiter, f.source = delimiter, csvSource(text, delimiter)
	return nil
}

// cutSepLine takes off Excel's "sep=;" line. Excel does not show it, so it is not counted as a row.
func cutSepLine(text []byte) ([]byte, rune) {
	end := bytes.IndexAny(text, "\r\n")
	if end < 0 || end > 256 {
		return text, 0
	}
	line := strings.ToLower(strings.ReplaceAll(string(text[:end]), `"`, ""))
	rest, ok := strings.CutPrefix(line, "sep=")
	if !ok || rest == "" || rest[0] >= 0x80 || strings.Trim(rest[1:], " \t,;") != "" {
		return text, 0
	}
	return text[pastLineEnd(text, end):], rune(rest[0])
}

// isLoneAddress reports whether the first line is one recipient, even if the name has a comma.
func isLoneAddress(text []byte) bool {
	head, _ := sample(csvSource(text, '\t'))
	if len(head) == 0 || len(head[0].cells) != 1 {
		return false
	}
	_, _, err := ParseEmail(head[0].cells[0])
	return err == nil
}

// detectDelimiter picks the one that gives the most rows of one width.
func detectDelimiter(text []byte) rune {
	text = text[:min(len(text), sampleBytes)]
	best, bestRows, bestWidth := ',', 0, 0
	for _, d := range delimiters {
		head, err := sample(csvSource(text, d))
		if fault.Is(err, fault.KindOverLimit) && len(head) == 0 {
			return d // reading with it names the limit
		}
		// Below a lone email heading, the comma of "Doe, Jane <jane@example.org>" separates nothing.
		if d == ',' && len(head) > 1 && head[0].fields == 1 && isPlainEmailHeading(head[0].cells[0]) &&
			head[1].fields > 1 && head[1].hasAddress() && !isAddress(head[1].cells[0]) && bestRows == 0 {
			return '\t'
		}
		if headsAddresses(head) {
			return d
		}
		rows := map[int]int{}
		for _, r := range head {
			if r.fields > 1 {
				rows[r.fields]++
			}
		}
		for width, n := range rows {
			if n > bestRows || n == bestRows && width > bestWidth {
				best, bestRows, bestWidth = d, n, width
			}
		}
	}
	return best
}

// headsAddresses reports whether some row of several cells has an email heading, right over one address. Only the true delimiter gives that,
// however many rows of a summary have another.
func headsAddresses(head []record) bool {
	for i, r := range head[:max(len(head)-1, 0)] {
		column := slices.IndexFunc(r.cells, isPlainEmailHeading)
		if column >= 0 && r.fields > 1 && fault.IsEmail(head[i+1].cell(column)) {
			return true
		}
	}
	return false
}

// csvSource takes `"Doe, J" <j@example.org>` as one cell, and refuses an open quote, which would swallow rows.
func csvSource(text []byte, delimiter rune) source {
	return func(yield func(record) bool) error {
		p := csvParser{text: text, delimiter: byte(delimiter)}
		var r record
		for p.at < len(text) {
			r = record{number: r.number + 1, cells: r.cells[:0]}
			for more := true; more; r.fields++ {
				raw, err := p.field(r.number)
				if err != nil {
					return err
				}
				if err := r.set(r.fields, raw); err != nil {
					return err
				}
				more = p.at < len(text) && text[p.at] == p.delimiter
				if more {
					p.at++
				}
			}
			p.at = pastLineEnd(text, p.at)
			isFence := len(r.cells) == 1 && strings.HasPrefix(r.cells[0], "```") // copied from a chat
			if len(r.cells) > 0 && !isFence && !yield(r) {
				break
			}
		}
		return nil
	}
}

func pastLineEnd(text []byte, at int) int {
	if bytes.HasPrefix(text[at:], []byte("\r\n")) {
		return at + 2
	}
	return min(at+1, len(text))
}

type csvParser struct {
	text      []byte
	at        int
	delimiter byte
}

func (p *csvParser) ends(at int) bool {
	return at == len(p.text) || p.text[at] == p.delimiter || p.text[at] == '\n' || p.text[at] == '\r'
}

func (p *csvParser) pastSpaces(at int) int {
	for !p.ends(at) {
		if p.text[at] == ' ' || p.text[at] == '\t' {
			at++
		} else if bytes.HasPrefix(p.text[at:], []byte("\u00a0")) {
			at += 2
		} else {
			break
		}
	}
	return at
}

// field reads up to the next delimiter or line end.
func (p *csvParser) field(row int) ([]byte, error) {
	start := p.pastSpaces(p.at)
	p.at = start
	if start < len(p.text) && p.text[start] == '"' {
		end := p.closingQuote(start)
		if end < 0 {
			return nil, fault.Invalid("A quote that opens in row %d is never closed. Close it, or remove it.", row)
		}
		inner := p.text[start+1 : end]
		p.at = p.pastSpaces(end + 1)
		if p.ends(p.at) {
			if len(inner) <= 2*MaxCellBytes && bytes.IndexByte(inner, '"') >= 0 {
				inner = bytes.ReplaceAll(inner, []byte(`""`), []byte(`"`))
			}
			return inner, nil
		}
		// More text follows. That is a nickname or a display name if it is a word of its own, on the same line.
		if bytes.ContainsAny(inner, "\r\n") || p.at == end+1 && p.text[p.at] != '<' {
			return nil, fault.Invalid(`The quotes in row %d do not pair up. Close the one that is open, and write a quote inside a quoted value twice ("").`, row)
		}
	}
	for !p.ends(p.at) {
		p.at++
	}
	return p.text[start:p.at], nil
}

func (p *csvParser) closingQuote(open int) int {
	for at := open + 1; ; at += 2 {
		i := bytes.IndexByte(p.text[at:], '"')
		if i < 0 {
			return -1
		}
		at += i
		if at+1 == len(p.text) || p.text[at+1] != '"' {
			return at
		}
	}
}
