package show

import (
	"cmp"
	"context"
	"time"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/ui"
)

// Validity says until when something holds.
func Validity(ctx context.Context, expires time.Time) string {
	switch {
	case expires.IsZero():
		return ui.Say(ctx, "Does not expire")
	case expires.After(ui.Now(ctx)):
		return ui.Say(ctx, "Until %s", ui.Date(ctx, expires))
	}
	return ui.Say(ctx, "Ended %s", ui.Date(ctx, expires))
}

// Lasts says how long a type is valid from the day on which it is obtained.
func Lasts(ctx context.Context, t grant.Type) string {
	switch days, months := t.ValidForDays, t.ValidForMonths; {
	case days == 0 && months == 0:
		return ui.Say(ctx, "Does not expire")
	case days%365 == 0 && months%12 == 0:
		return ui.SayCount(ctx, days/365+months/12, "Valid for %d year", "Valid for %d years")
	case months > 0:
		return ui.SayCount(ctx, months, "Valid for %d month", "Valid for %d months")
	default:
		return ui.SayCount(ctx, days, "Valid for %d day", "Valid for %d days")
	}
}

// GrantStatus is a grant's status in a word.
func GrantStatus(ctx context.Context, g grant.Grant) (ui.Tone, string) {
	now := ui.Now(ctx)
	switch {
	case g.Renewable(account.Org{TimeZone: now.Location().String()}, now):
		return ui.Waiting, ui.Say(ctx, "Expires soon")
	case g.Status == grant.Active:
		return ui.Good, ui.Say(ctx, "Active")
	case g.Status == grant.Suspended:
		return ui.Danger, ui.Say(ctx, "Suspended")
	case g.Status == grant.Revoked:
		return ui.Danger, ui.Say(ctx, "Revoked")
	case g.Status == grant.Superseded:
		return ui.Neutral, ui.Say(ctx, "Renewed")
	case g.Status == grant.Expired:
		return ui.Neutral, ui.Say(ctx, "Expired")
	}
	return ui.Danger, ui.Say(ctx, "Not valid")
}

// GrantTitle names a grant on a staff page: "Ada Sample’s First aid".
func GrantTitle(g grant.Grant) string { return g.Person.Called() + "’s " + g.Type.Label }

// GrantBadge is GrantStatus as a badge.
func GrantBadge(ctx context.Context, g grant.Grant) templ.Component {
	return ui.Badge(GrantStatus(ctx, g))
}

// GrantValidity says until when a grant holds, or why it does not.
func GrantValidity(ctx context.Context, g grant.Grant) string {
	switch g.Status {
	case grant.Active:
		if g.LastDay == "" {
			return ui.Say(ctx, "Does not expire")
		}
		return ui.Say(ctx, "Until %s", g.LastDay.Short())
	case grant.Suspended:
		if g.SuspendedUntil.IsZero() {
			return ui.Say(ctx, "Suspended %s", ui.Date(ctx, g.SuspendedAt))
		}
		return ui.Say(ctx, "Suspended until %s", ui.Date(ctx, g.SuspendedUntil))
	case grant.Revoked:
		return ui.Say(ctx, "Revoked %s", ui.Date(ctx, g.RevokedAt))
	case grant.Superseded:
		return ui.Say(ctx, "Replaced by a newer one")
	case grant.Expired:
		return ui.Say(ctx, "Ended %s", g.LastDay.Short())
	}
	return ""
}

// HolderName is the name on a grant. It is never the email, which stands in for a missing name elsewhere.
func HolderName(ctx context.Context, g grant.Grant) string {
	return cmp.Or(g.HolderName, ui.Say(ctx, "Unnamed holder"))
}

// Claims are claims as a card lists them.
func Claims(ctx context.Context, shown []grant.Shown) []ui.Claim {
	return slice.Map(shown, func(s grant.Shown) ui.Claim { return ui.Claim{Label: s.Label, Value: ui.Words(ctx, s)} })
}

// TypeCard is the card of a type that nobody in particular holds.
func TypeCard(t grant.Type, issuer account.Profile) ui.Credential {
	return ui.Credential{Label: t.Label, ImageURL: t.ImagePath(), Artwork: t.Image == "", Issuer: issuer.Name, Colour: issuer.Colour}
}

// GrantCard is a grant's card, without its claims: which of those to show is the page's choice.
func GrantCard(ctx context.Context, g grant.Grant) ui.Credential {
	card := TypeCard(g.Type, g.Profile)
	card.AwardedBy = g.AwardedBy
	card.Holder = HolderName(ctx, g)
	card.Validity = GrantValidity(ctx, g)
	card.Ended = g.Status != grant.Active
	card.Tone, card.Status = GrantStatus(ctx, g)
	return card
}

// OfferCard is an offer's card, with the claims that may be shown in public.
func OfferCard(ctx context.Context, o offer.Offer) ui.Credential {
	card := TypeCard(o.Type, o.Profile)
	card.AwardedBy = o.AwardedBy
	card.Holder = o.Recipient()
	card.Validity = Validity(ctx, o.Expiry(ui.Now(ctx)))
	card.Claims = Claims(ctx, o.Type.Claims.Public(o.Claims))
	return card
}

// RequestBadge is a request's status.
func RequestBadge(ctx context.Context, r review.Request) templ.Component {
	switch {
	case r.Status == review.Approved:
		return ui.Badge(ui.Good, ui.Say(ctx, "Approved"))
	case r.Withdrawn:
		return ui.Badge(ui.Neutral, ui.Say(ctx, "Withdrawn"))
	case r.Status == review.Denied:
		return ui.Badge(ui.Danger, ui.Say(ctx, "Denied"))
	case r.Waiting:
		return ui.Badge(ui.Info, ui.Say(ctx, "More needed"))
	}
	return ui.Badge(ui.Waiting, ui.Say(ctx, "Waiting"))
}
