package sheet

import (
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// ParseEmail returns the one address in a cell, and the name beside it if there is one. The domain comes back in lower case.
func ParseEmail(text string) (address, name string, err error) {
	if IsMissing(text) {
		return "", "", fault.Invalid("The email address is missing.")
	}
	address, name, ok := fault.ReadEmail(text)
	if !ok && strings.Count(text, "@") > 1 {
		return "", "", fault.Invalid("%s holds more than one email address. Give each its own row.", quote(text))
	}
	if !ok {
		return "", "", fault.Invalid("%s is not an email address.", quote(text))
	}
	at := strings.LastIndexByte(address, '@')
	return address[:at] + strings.ToLower(address[at:]), name, nil
}

// IsPlaceholder reports whether a cell only marks that there is nothing to say, even in a column of text.
func IsPlaceholder(cell string) bool {
	if cell == "" || len(cell) > 16 {
		return false
	}
	return strings.Trim(cell, "-–—_") == "" || slices.Contains([]string{"n/a", "n.a.", "n.a", "n/d", "not applicable", "(blank)", "(empty)", "k.a.", "s/o"}, strings.ToLower(cell))
}

// IsMissing is for a cell that should hold an address, a number, a date or a yes. It also takes words that could be meant as text.
func IsMissing(cell string) bool {
	if len(cell) > 16 {
		return false
	}
	return strings.Trim(cell, " ,;") == "" || IsPlaceholder(cell) || slices.Contains([]string{"na", "none", "null", "nil", "unknown", "tbc", "tbd", "?"}, strings.ToLower(cell))
}

// ParseBoolean reads yes and no as people and spreadsheets in the larger European languages write them.
func ParseBoolean(text string) (bool, error) {
	yes, ok := readBoolean(text)
	if !ok {
		return false, fault.Invalid("%s is neither yes nor no.", quote(text))
	}
	return yes, nil
}

func readBoolean(text string) (yes, ok bool) {
	const longest = 12
	if len(text) > longest {
		return false, false
	}
	switch strings.ToLower(narrow(strings.TrimSpace(text))) {
	case "true", "t", "yes", "y", "1", "x", "✓", "✔", "✅", "☑", "√", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si", "sì", "vero", "waar", "verdadeiro", "sim":
		return true, true
	case "false", "f", "no", "n", "0", "✗", "✘", "❌", "☐", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee", "nej", "não":
		return false, true
	}
	return false, false
}

// narrow turns the full-width digits and letters of East Asian keyboards into ASCII.
func narrow(text string) string {
	if !strings.Contains(text, "\xef") { // the first byte of all of them
		return text
	}
	return width.Fold.String(text)
}

func isDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return text != ""
}
