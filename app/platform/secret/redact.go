package secret

import (
	"regexp"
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
	// inLink finds the token of a link, plain or percent-encoded: after t=, or at the end of a wallet's or a pass's address.
	inLink = regexp.MustCompile(`((?:[?&]|%3[Ff]|%26)t(?:=|%3[Dd])|` + slash + `(?:offers|presentations|passes)` + slash + `)([\w.-]*[\w-]{32})`)
	// apiToken is a JWT signed with HS256, as ours are, or a webhook's secret.
	apiToken = regexp.MustCompile(`eyJhbGciOiJIUzI1Ni[\w-]*\.[\w-]+\.[\w-]+|whsec_[A-Za-z0-9+/=]{20,}`)
	word     = regexp.MustCompile(`%[0-9A-Fa-f]{2}|[\w-]+`)
)

// WithoutLinks takes the token out of any of our links in text, and takes out API tokens.
// It is for a name or an id, which may well look like a bare token.
func WithoutLinks(text string) string {
	if len(text) < tokenLength {
		return text
	}
	text = inLink.ReplaceAllStringFunc(text, func(found string) string {
		parts := inLink.FindStringSubmatch(found)
		if !mixesCase(parts[2]) { // a page's address has an id there
			return found
		}
		return parts[1] + Redacted
	})
	return apiToken.ReplaceAllString(text, Redacted)
}

// Redact is WithoutLinks that also takes out any word with the shape of a token. It is for prose and search terms.
func Redact(text string) string {
	if len(text) < tokenLength {
		return text
	}
	return word.ReplaceAllStringFunc(WithoutLinks(text), func(found string) string {
		if len(found) == tokenLength && mixesCase(found) {
			return Redacted
		}
		return found
	})
}

// mixesCase tells a token from a UUID or a digest.
func mixesCase(text string) bool {
	return text != strings.ToLower(text) && text != strings.ToUpper(text)
}
