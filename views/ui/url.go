package ui

import (
	"context"
	"net/url"
	"regexp"
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/address"
)

// SafeURL passes relative addresses, the schemes that pages link to and inline raster images.
// Anything else becomes templ's about:invalid marker. templ's own list would refuse wallet links.
func SafeURL(link string) templ.SafeURL {
	scheme, rest, found := strings.Cut(link, ":")
	if !found || strings.ContainsAny(scheme, "/?#") {
		return templ.SafeURL(link)
	}
	switch strings.ToLower(scheme) {
	case "http", "https", "mailto", "openid-credential-offer", "openid4vp", "otpauth":
		return templ.SafeURL(link)
	case "data":
		// SVG is left out because it can carry script.
		mediaType, _, _ := strings.Cut(rest, ";")
		switch mediaType {
		case "image/png", "image/jpeg", "image/webp", "image/gif":
			return templ.SafeURL(link)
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

type siteKey struct{}

// WithSite sets the public URL, by which Value knows the site's own images.
func WithSite(ctx context.Context, site string) context.Context {
	return context.WithValue(ctx, siteKey{}, site)
}

var imagePath = regexp.MustCompile("^" + address.Image.For("[0-9a-f-]{36}") + "$")

// ownImage is the path of the uploaded image that text is the address of, or "".
func ownImage(ctx context.Context, text string) string {
	site, _ := ctx.Value(siteKey{}).(string)
	if path, ours := strings.CutPrefix(text, site); ours && imagePath.MatchString(path) {
		return path
	}
	return ""
}
