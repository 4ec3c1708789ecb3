package sheet

import (
	"strings"

	"golang.org/x/text/width"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// ParseEmail returns the one address in a cell, and the name beside it if there is one.
// It reads a bare address, "Name <address>" and a mailto: link. The domain comes back in lower case.
func ParseEmail(text string) (address, name string, err error) {
	address = strings.Trim(text, " ,;")
	if address == "" {
		return "", "", fault.Invalid("The email address is missing.")
	}
	for _, pair := range []string{"<>", "()", "[]"} {
		open := strings.LastIndexByte(address, pair[0])
		if open >= 0 && address[len(address)-1] == pair[1] && strings.Contains(address[open:], "@") {
			name, address = strings.Trim(address[:open], ` "'`), strings.TrimSpace(address[open+1:len(address)-1])
			break
		}
	}
	if len(address) > 7 && strings.EqualFold(address[:7], "mailto:") {
		address, _, _ = strings.Cut(address[7:], "?")
	}
	if strings.EqualFold(name, address) {
		name = ""
	}
	if strings.Count(address, "@") > 1 || isAddress(name) {
		return "", "", fault.Invalid("%s holds more than one email address. Give each its own row.", quote(text))
	}
	address = strings.ReplaceAll(narrow(address), "’", "'")
	if len(address) > 2 && address[0] == '\'' && address[len(address)-1] == '\'' { // as Outlook copies them
		address = address[1 : len(address)-1]
	}
	if !fault.IsEmail(address) {
		return "", "", fault.Invalid("%s is not an email address.", quote(text))
	}
	at := strings.LastIndexByte(address, '@')
	return address[:at] + strings.ToLower(address[at:]), name, nil
}

// ParseBoolean reads yes and no as people and spreadsheets in the larger European languages write them.
func ParseBoolean(text string) (bool, error) {
	switch strings.ToLower(narrow(strings.TrimSpace(text))) {
	case "true", "t", "yes", "y", "1", "x", "✓", "✔", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si", "sì", "vero", "waar", "verdadeiro", "sim":
		return true, nil
	case "false", "f", "no", "n", "0", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee", "nej", "não":
		return false, nil
	}
	return false, fault.Invalid("%s is neither yes nor no.", quote(text))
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
