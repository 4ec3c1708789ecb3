package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/laurel-portal/laurel/app/platform/text"
)

// set cleans raw into the cell at position. Empty cells count towards no limit: spreadsheets pad rows with them.
func (r *record) set(position int, raw []byte) error {
	if len(raw) > MaxCellBytes {
		return cellTooLarge(r.number)
	}
	text := unguard(clean(string(raw)))
	if text == "" {
		return nil
	}
	if position >= MaxColumns {
		return tooManyColumns()
	}
	r.put(position, text)
	return nil
}

func (r *record) put(position int, text string) {
	for len(r.cells) <= position {
		r.cells = append(r.cells, "")
	}
	r.cells[position] = text
}

// show notes what a cell shows, if that is not its value.
func (r *record) show(position int, text string) {
	if text == "" || text == r.cell(position) {
		return
	}
	if r.shown == nil {
		r.shown = map[int]string{}
	}
	r.shown[position] = text
}

var colourCodes = regexp.MustCompile("\x1b\\[[0-9;]*m")

// clean removes the differences that nobody can see: odd and doubled spaces, invisible
// characters, kinds of line end, and accents stored apart from their letters.
func clean(text string) string {
	if isPlain(text) {
		return strings.TrimSpace(text)
	}
	if strings.Contains(text, "\x1b") {
		text = colourCodes.ReplaceAllString(text, "")
	}
	var last rune
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '\r' || r == '\n' || r == '\v' || r == '\f' || r == 0x85 || r == 0x2028 || r == 0x2029:
			r = '\n'
		case r == '\t' || r == 0x3000: // the ideographic space belongs in Japanese names
		case unicode.IsSpace(r):
			r = ' '
			if last == ' ' {
				return -1
			}
		case unicode.IsControl(r), r == 0xad, r == 0x200b, r == 0x200e, r == 0x200f, r == 0x2060, r == 0xfeff,
			r >= 0x202a && r <= 0x202e, r >= 0x2066 && r <= 0x2069:
			return -1
		}
		last = r
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
	return norm.NFC.String(strings.TrimSpace(text))
}

func isPlain(text string) bool {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == ' ' && i > 0 && text[i-1] == ' ' {
			return false
		}
	}
	return true
}

// uncalculated stands in for a formula that was saved without its result.
const uncalculated = "#FORMULA!"

var spreadsheetErrors = []string{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}

// damage says what was lost from a cell before the file reached us, if anything.
func damage(cell string) string {
	switch {
	case cell == uncalculated:
		return "The cell has a formula but no result. Open the file in a spreadsheet and save it again."
	case strings.HasPrefix(cell, "#") && slices.Contains(spreadsheetErrors, cell):
		return "The cell holds the spreadsheet error " + cell + "."
	case strings.Contains(cell, "\ufffd"):
		return quote(cell) + " has a letter that could not be read. Choose the file's encoding, or type it again."
	case strings.Contains(cell, "E+") && shortened.MatchString(cell):
		return quote(cell) + " is a long number that a spreadsheet has shortened. Format the column as text and enter it again."
	}
	return ""
}

// quote shows a value in a message, cut short if it is long.
func quote(value string) string { return "“" + text.Shorten(value, 60) + "”" }

var shortened = regexp.MustCompile(`^\d([.,]\d{1,5})?E\+(1[1-9]|2\d)$`)
