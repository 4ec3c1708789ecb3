package secret

import (
	"regexp"
	"slices"
	"strings"
)

// Redacted stands where a token was.
const Redacted = "[secret]"

const (
	slash = `(?:/|%2[Ff])`
	// tokenLength is that of NewToken, and of the MAC that Sign appends.
	tokenLength = 32
)

var (
	// inLink finds the token of a link, plain or percent-encoded: after t=, or at the end of the address of a wallet's step, a pass, a card, a certificate or a badge.
	inLink = regexp.MustCompile(`((?:[?&]|%3[Ff]|%26)t(?:=|%3[Dd])|` + slash + `(?:offers|presentations|passes|cards|certificates|badges)` + slash + `)([\w.-]*[\w-]{32})`)
	// apiToken is a JWT signed with HS256, as ours are, or a webhook's secret.
	apiToken = regexp.MustCompile(`eyJhbGciOiJIUzI1Ni[\w-]*\.[\w-]+\.[\w-]+|whsec_[A-Za-z0-9+/=]{20,}`)
	// wordy is one part of a title or a file's name, between its hyphens: "Refresher", "WorkingAtHeight2" or "IPAF".
	wordy         = regexp.MustCompile(`^(?:[a-z]*(?:[A-Z][a-z]+)*|[A-Z]+)\d*$`)
	foreignOrWord = regexp.MustCompile(`https?://[\w./:~-]+/|%[0-9A-Fa-f]{2}|[\w-]+`)
)

// WithoutLinks takes the token out of any of our links in text, and takes out API tokens.
// It is for a name or an id, which may well look like a bare token.
func WithoutLinks(text string) string {
	if len(text) < tokenLength {
		return text
	}
	text = inLink.ReplaceAllStringFunc(text, func(found string) string {
		parts := inLink.FindStringSubmatch(found)
		if !looksRandom(parts[2][len(parts[2])-tokenLength:]) { // a page's address has an id or a title there
			return found
		}
		return parts[1] + Redacted
	})
	return apiToken.ReplaceAllString(text, Redacted)
}

// Redact is WithoutLinks that also takes out any word with the shape of a token. It is for prose and search terms.
// One that names a folder in an address stays, since no link of ours has a token there.
func Redact(text string) string {
	if len(text) < tokenLength {
		return text
	}
	return foreignOrWord.ReplaceAllStringFunc(WithoutLinks(text), func(found string) string {
		if len(found) == tokenLength && !strings.Contains(found, "/") && looksRandom(found) {
			return Redacted
		}
		return found
	})
}

// looksRandom tells a token from a UUID, a digest or a run of words. It is true of all that NewToken makes.
func looksRandom(text string) bool {
	if text == strings.ToLower(text) || text == strings.ToUpper(text) {
		return false
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return r == '-' || r == '_' })
	return slices.ContainsFunc(parts, func(part string) bool { return !wordy.MatchString(part) })
}
