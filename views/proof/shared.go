// Package proof holds the pages by which a third party checks a credential, and the holder's controls for them.
package proof

import (
	"cmp"
	"context"
	"net/url"
	"strconv"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/views/ui"
)

var outcomes = map[verification.Outcome]struct {
	word message.Key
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
func Word(ctx context.Context, o verification.Outcome) string { return ui.Say(ctx, outcomes[o].word) }

// Shared is a holder's public page.
type Shared struct {
	verification.Shared
	Profile account.Profile
	Site    platform.Site
}

// publicName is never the email, which stands in for a missing name elsewhere.
func publicName(ctx context.Context, g grant.Grant) string {
	return cmp.Or(g.Person.Name, ui.Say(ctx, "Unnamed holder"))
}

// Title names the page.
func (s Shared) Title(ctx context.Context) string {
	return s.Grant.Type.Label + ": " + publicName(ctx, s.Grant)
}

// Meta gives the tags for link previews. They leave the status out, since other sites keep a preview for long.
func (s Shared) Meta(ctx context.Context) []ui.Meta {
	description := ui.Say(ctx, "Issued by %s. Open the page to see whether it is valid today.", s.Profile.Name)
	tags := []ui.Meta{
		{Name: "robots", Content: "noindex"}, {Name: "description", Content: description}, {Name: "twitter:card", Content: "summary"},
		{Property: "og:type", Content: "website"}, {Property: "og:site_name", Content: s.Profile.Name}, {Property: "og:url", Content: s.Link},
		{Property: "og:title", Content: s.Title(ctx)}, {Property: "og:description", Content: description},
	}
	if image := cmp.Or(s.Grant.Type.Image, s.Profile.Logo); image != "" {
		tags = append(tags, ui.Meta{Property: "og:image", Content: s.Site.URL(upload.ImagePath(image))})
	}
	return tags
}

// standing is the sentence under the status.
func (s Shared) standing(ctx context.Context) string {
	g := s.Grant
	switch {
	case s.Outcome == verification.Revoked:
		return ui.Say(ctx, "%s revoked this credential on %s.", s.Profile.Name, s.Org.Date(g.RevokedAt))
	case s.Outcome == verification.Expired && g.Status == grant.Superseded:
		return ui.Say(ctx, "This credential ended on %s. It was renewed; ask its holder for the new one.", s.Org.Date(g.ExpiresAt))
	case s.Outcome == verification.Expired:
		return ui.Say(ctx, "This credential ended on %s.", s.Org.Date(g.ExpiresAt))
	}
	return ui.Say(ctx, "%s confirms that %s holds this credential.", s.Profile.Name, publicName(ctx, g))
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
