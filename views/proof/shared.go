// Package proof holds the pages by which a third party checks a credential, and the holder's controls for them.
package proof

import (
	"cmp"
	"context"
	"net/url"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/calendar"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
)

var outcomes = map[verification.Outcome]struct {
	word message.Key
	tone ui.Tone
	icon ui.IconName
}{
	verification.Valid:       {"Valid", ui.Good, ui.IconVerified},
	verification.Revoked:     {"Revoked", ui.Danger, ui.IconBan},
	verification.Suspended:   {"Suspended", ui.Danger, ui.IconPause},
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
	Site platform.Site
	// OfCertificate is set for the page behind a certificate's code, which shows only what is printed.
	OfCertificate bool
}

// Title names the page.
func (s Shared) Title(ctx context.Context) string {
	return s.Grant.Type.Label + ": " + show.HolderName(ctx, s.Grant)
}

// Meta gives the tags for link previews. They leave the status out, since other sites keep a preview for long.
func (s Shared) Meta(ctx context.Context) []ui.Meta {
	description := ui.Say(ctx, "Issued by %s. Open the page to see whether it is valid today.", s.Grant.Profile.Name)
	tags := []ui.Meta{
		{Name: "robots", Content: "noindex"}, {Name: "description", Content: description}, {Name: "twitter:card", Content: "summary"},
		{Property: "og:type", Content: "website"}, {Property: "og:site_name", Content: s.Grant.Profile.Name}, {Property: "og:url", Content: s.Link},
		{Property: "og:title", Content: s.Title(ctx)}, {Property: "og:description", Content: description},
	}
	return append(tags, ui.Meta{Property: "og:image", Content: s.Site.URL(s.Grant.Type.BitmapPath())})
}

// standing is the sentence under the status.
func (s Shared) standing(ctx context.Context) string {
	g, by := s.Grant, s.Grant.Profile.Name
	switch {
	case s.Outcome == verification.Valid && g.AwardedBy != "":
		return ui.Say(ctx, "%s has checked that %s holds this credential, which %s awarded.", by, show.HolderName(ctx, g), g.AwardedBy)
	case s.Outcome == verification.Valid:
		return ui.Say(ctx, "%s confirms that %s holds this credential.", by, show.HolderName(ctx, g))
	case s.Outcome == verification.Suspended:
		return ui.Say(ctx, "%s has suspended this credential. It is not valid at present.", by)
	case s.Outcome == verification.Revoked:
		return ui.Say(ctx, "%s revoked this credential on %s.", by, s.Org.Date(g.RevokedAt))
	case s.Outcome == verification.Expired && g.Status == grant.Superseded:
		return ui.Say(ctx, "This credential has ended. It was renewed; ask its holder for the new one.")
	case s.Outcome == verification.Expired:
		return ui.Say(ctx, "This credential ended on %s.", g.LastDay)
	}
	return ui.Say(ctx, "Do not rely on this credential. Ask %s about it.", by)
}

// LinkedIn opens LinkedIn's form for a certification, filled in.
func LinkedIn(g grant.Grant, link string) string {
	query := url.Values{
		"startTask": {"CERTIFICATION_NAME"}, "name": {g.Type.Label}, "organizationName": {cmp.Or(g.AwardedBy, g.Profile.Name)},
		"certUrl": {link}, "certId": {cmp.Or(g.Number, string(g.ID))},
	}
	for prefix, day := range map[string]calendar.Day{"issue": g.ObtainedOn, "expiration": g.LastDay} {
		if day != "" {
			at := day.End(time.UTC)
			query.Set(prefix+"Year", strconv.Itoa(at.Year()))
			query.Set(prefix+"Month", strconv.Itoa(int(at.Month())))
		}
	}
	return "https://www.linkedin.com/profile/add?" + query.Encode()
}
