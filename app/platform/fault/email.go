package fault

import (
	"net/mail"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Email cleans and checks an address that must be given.
func (c *Check) Email(field, value string) string {
	address, _, ok := ReadEmail(value)
	switch {
	case address == "":
		c.Add(field, "Enter the email address.")
	case !ok:
		c.Add(field, "Enter an email address in the form name@example.org.")
	}
	return address
}

// CleanEmail is ReadEmail for looking someone up, where a bad address simply finds nobody.
func CleanEmail(text string) string {
	address, _, _ := ReadEmail(text)
	return address
}

// SameEmail ignores the case of ASCII letters only. Wider rules take "ſ" for "s", which the database and mail servers do not.
func SameEmail(a, b string) bool {
	lower := func(r rune) rune {
		if r > unicode.MaxASCII {
			return r
		}
		return unicode.ToLower(r)
	}
	return strings.Map(lower, a) == strings.Map(lower, b)
}

// ReadEmail cleans an address as people type and paste it, and is the one function that does. It drops invisible characters,
// a mailto:, the quotes or brackets around it and the punctuation after it, and returns any name that stood before it.
// If the text is not exactly one address, ok is false and address is the text, trimmed.
func ReadEmail(text string) (address, name string, ok bool) {
	text = strings.TrimSpace(text)
	address = strings.TrimRight(strings.TrimLeft(text, ",; "), strayMarks)
	for _, pair := range []string{"<>", "()", "[]"} {
		open := strings.LastIndexByte(address, pair[0])
		if open >= 0 && strings.HasSuffix(address, pair[1:]) && strings.Contains(address[open:], "@") {
			name, address = strings.Trim(address[:open], ` "'`), address[open+1:len(address)-1]
			break
		}
	}
	address = bareAddress(address)
	if strings.EqualFold(name, address) {
		name = ""
	}
	if !IsEmail(address) || !isDomain(address[strings.LastIndexByte(address, '@')+1:]) || strings.ContainsAny(name, "@\r\n") {
		return text, "", false
	}
	return address, name, true
}

// strayMarks follow an address in a sentence or a list, and no domain ends in one.
const strayMarks = " .,;:/\\!?。、"

func bareAddress(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		text = norm.NFC.String(strings.Map(visible, width.Fold.String(text)))
	}
	text = strings.TrimSpace(text)
	const mailto = "mailto:"
	if len(text) > len(mailto) && strings.EqualFold(text[:len(mailto)], mailto) {
		text, _, _ = strings.Cut(text[len(mailto):], "?")
	}
	if len(text) > 2 && (text[0] == '\'' || text[0] == '"') && text[len(text)-1] == text[0] {
		text = text[1 : len(text)-1]
	}
	return strings.TrimLeft(strings.TrimRight(text, strayMarks), bullets)
}

// bullets come before an address in a list.
const bullets = " /\\•·▪◦‣–—"

func visible(r rune) rune {
	switch {
	case r == '’' || r == '‘':
		return '\''
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
		return -1
	}
	return r
}

func isDomain(domain string) bool {
	return !strings.ContainsFunc(domain, func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && r != '.' && r != '-' && r != '_'
	})
}

// IsEmail reports whether s is a bare address with a dotted domain, as one that is stored must be.
func IsEmail(s string) bool {
	if len(s) > 254 || !IsText(s) || strings.ContainsFunc(s, unicode.IsSpace) {
		return false
	}
	parsed, err := mail.ParseAddress(s)
	if err != nil || parsed.Address != s {
		return false
	}
	domain := s[strings.LastIndexByte(s, '@')+1:]
	return strings.Contains(domain, ".") && !strings.HasPrefix(domain, "[")
}
