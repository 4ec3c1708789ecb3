package ui

import (
	"net/url"
	"strings"

	"github.com/a-h/templ"
)

// SafeURL passes relative addresses, the schemes that pages link to and inline raster images.
// Anything else becomes templ's about:invalid marker. templ's own list would refuse wallet links.
func SafeURL(address string) templ.SafeURL {
	scheme, rest, found := strings.Cut(address, ":")
	if !found || strings.ContainsAny(scheme, "/?#") {
		return templ.SafeURL(address)
	}
	switch strings.ToLower(scheme) {
	case "http", "https", "mailto", "openid-credential-offer", "openid4vp":
		return templ.SafeURL(address)
	case "data":
		// SVG is left out because it can carry script.
		switch mediaType, _, _ := strings.Cut(rest, ";"); mediaType {
		case "image/png", "image/jpeg", "image/webp", "image/gif":
			return templ.SafeURL(address)
		}
	}
	return templ.FailedSanitizationURL
}

// WithQuery returns u's path and query with one parameter set, or removed if value is empty.
func WithQuery(u *url.URL, name, value string) string {
	query := u.Query()
	query.Del(name)
	if value != "" {
		query.Set(name, value)
	}
	return (&url.URL{Path: u.Path, RawQuery: query.Encode()}).String()
}
