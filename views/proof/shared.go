// Package proof holds the pages by which a third party checks a credential, and the holder's controls for them.
package proof

import (
	"cmp"
	"net/url"
	"strconv"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/views/ui"
)

var outcomes = map[verification.Outcome]struct {
	word string
	tone ui.Tone
	icon ui.IconName
}{
	verification.Valid:       {"Valid", ui.Good, ui.IconVerified},
	verification.Revoked:     {"Revoked", ui.Danger, ui.IconBan},
	verification.Expired:     {"Expired", ui.Waiting, ui.IconHourglass},
	verification.NotYetValid: {"Not valid yet", ui.Waiting, ui.IconClock},
	verification.Declined:    {"Declined", ui.Danger, ui.IconXCircle},
	verification.OtherIssuer: {"From another issuer", ui.Waiting, ui.IconHelp},
	verification.Invalid:     {"Not valid", ui.Danger, ui.IconXCircle},
}

// Word is an outcome as a heading.
func Word(o verification.Outcome) string { return outcomes[o].word }

// Shared is a holder's public page.
type Shared struct {
	verification.Shared
	Profile account.Profile
	Site    platform.Site
}

// publicName is never the email, which stands in for a missing name elsewhere.
func publicName(g grant.Grant) string { return cmp.Or(g.Person.Name, "Unnamed holder") }

// Title names the page.
func (s Shared) Title() string { return s.Grant.Type.Label + ": " + publicName(s.Grant) }

// Meta gives the tags for link previews. They leave the status out, since other sites keep a preview for long.
func (s Shared) Meta() []ui.Meta {
	description := "Issued by " + s.Profile.Name + ". Open the page to see whether it is valid today."
	tags := []ui.Meta{
		{Name: "robots", Content: "noindex"}, {Name: "description", Content: description}, {Name: "twitter:card", Content: "summary"},
		{Property: "og:type", Content: "website"}, {Property: "og:site_name", Content: s.Profile.Name}, {Property: "og:url", Content: s.Link},
		{Property: "og:title", Content: s.Title()}, {Property: "og:description", Content: description},
	}
	if image := cmp.Or(s.Grant.Type.Image, s.Profile.Logo); image != "" {
		tags = append(tags, ui.Meta{Property: "og:image", Content: s.Site.URL(upload.ImagePath(image))})
	}
	return tags
}

// standing is the sentence under the status.
func (s Shared) standing() string {
	g := s.Grant
	switch {
	case s.Outcome == verification.Revoked:
		return s.Profile.Name + " revoked this credential on " + s.Org.Date(g.RevokedAt).String() + "."
	case s.Outcome == verification.Expired && g.Status == grant.Superseded:
		return "This credential ended on " + s.Org.Date(g.ExpiresAt).String() + ". It was renewed; ask its holder for the new one."
	case s.Outcome == verification.Expired:
		return "This credential ended on " + s.Org.Date(g.ExpiresAt).String() + "."
	}
	return s.Profile.Name + " confirms that " + publicName(g) + " holds this credential."
}

// linkedIn opens LinkedIn's form for a certification, filled in.
func linkedIn(org account.Org, issuer account.Profile, g grant.Grant, link string) string {
	granted := g.GrantedAt.In(org.Location())
	query := url.Values{
		"startTask": {"CERTIFICATION_NAME"}, "name": {g.Type.Label}, "organizationName": {issuer.Name}, "certUrl": {link}, "certId": {string(g.ID)},
		"issueYear": {strconv.Itoa(granted.Year())}, "issueMonth": {strconv.Itoa(int(granted.Month()))},
	}
	if ends := g.ExpiresAt.In(org.Location()); !ends.IsZero() {
		query.Set("expirationYear", strconv.Itoa(ends.Year()))
		query.Set("expirationMonth", strconv.Itoa(int(ends.Month())))
	}
	return "https://www.linkedin.com/profile/add?" + query.Encode()
}
