package sheet

import (
	"bufio"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

// ContentType is the media type of what a Writer writes.
const ContentType = "text/csv; charset=utf-8"

// Writer streams CSV that Excel opens with its accents intact and no cell a formula.
// Open reads the same values back.
type Writer struct {
	// Delimiter is a comma unless changed before the first row. For rows that go back to
	// their sender, the upload's own is the one that their spreadsheet expects.
	Delimiter rune
	out       *bufio.Writer
}

// NewWriter starts a file with a byte-order mark. Call Flush at the end.
func NewWriter(w io.Writer) *Writer {
	out := bufio.NewWriter(w)
	out.WriteString("\ufeff")
	return &Writer{out: out}
}

// Write adds a row. After an error every later call returns it too.
func (w *Writer) Write(cells ...string) error {
	delimiter := w.Delimiter
	if delimiter == 0 {
		delimiter = ','
	}
	for i, cell := range cells {
		if i > 0 {
			w.out.WriteString(string(delimiter))
		}
		cell = strings.TrimLeft(strings.ToValidUTF8(cell, "\ufffd"), "\t\r\n")
		if needsGuard(clean(cell)) {
			cell = "'" + cell
		}
		if strings.ContainsAny(cell, "\",;|\t\r\n") || strings.ContainsRune(cell, delimiter) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		w.out.WriteString(cell)
	}
	_, err := w.out.WriteString("\r\n")
	return err
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return w.out.Flush() }

// mangled matches codes that a spreadsheet would take for numbers and save changed.
var mangled = regexp.MustCompile(`^(0\d+|\d{12,}|\d+[eE]\d+)$`)

// needsGuard reports whether text must follow an apostrophe to stay text. Text that looks
// guarded already gets another, so that unguard is the exact inverse.
func needsGuard(text string) bool {
	text = strings.TrimLeft(text, "' \t\n\u3000")
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune("=+-@＝＋－＠", first) || first >= '0' && first <= '9' && mangled.MatchString(text)
}

// unguard undoes the Writer's apostrophe, and the ="007" that other programs write for the same purpose.
func unguard(text string) string {
	if rest, ok := strings.CutPrefix(text, "'"); ok && needsGuard(rest) {
		return strings.TrimSpace(rest)
	}
	if rest, ok := strings.CutPrefix(text, `="`); ok && rest != "" && strings.IndexByte(rest, '"') == len(rest)-1 {
		return strings.TrimSpace(rest[:len(rest)-1])
	}
	return text
}
