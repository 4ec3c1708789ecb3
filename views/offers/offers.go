// Package offers holds the staff's pages for offers, collections and profiles.
package offers

import (
	"cmp"
	"context"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
)

// Called is an offer's recipient, or stands in for one who is not known yet.
func Called(o offer.Offer) string { return cmp.Or(o.Recipient(), "Whoever scans it") }

// Title names an offer.
func Title(o offer.Offer) string {
	if o.Recipient() == "" {
		return o.Type.Label + ", in person"
	}
	return o.Type.Label + " for " + o.Recipient()
}

var statuses = []ui.Option{
	ui.Opt("", "Any status"), ui.Opt(string(offer.Ready), "Ready to claim"), ui.Opt(string(offer.Claimed), "Claimed"),
	ui.Opt(string(offer.Declined), "Declined"), ui.Opt(string(offer.Revoked), "Revoked"), ui.Opt(string(offer.Expired), "Expired"),
}

func status(o offer.Offer) (ui.Tone, string) {
	switch {
	case o.Open() == nil && o.TxCodeLocked():
		return ui.Danger, "Locked"
	case o.Grant.Status == grant.Suspended:
		return ui.Danger, "Suspended"
	case o.Status == offer.Ready:
		return ui.Waiting, "Ready to claim"
	case o.Status == offer.Claimed:
		return ui.Good, "Claimed"
	case o.Status == offer.Revoked:
		return ui.Danger, "Revoked"
	case o.Status == offer.Declined:
		return ui.Neutral, "Declined"
	}
	return ui.Neutral, "Expired"
}

// Badge is an offer's status.
func Badge(o offer.Offer) templ.Component { return ui.Badge(status(o)) }

func card(ctx context.Context, o offer.Offer) ui.Credential {
	c := show.OfferCard(ctx, o)
	c.Tone, c.Status = status(o)
	c.Ended = o.Open() != nil
	if o.Status == offer.Revoked {
		c.Validity = "Revoked " + ui.Date(ctx, o.RevokedAt)
	}
	return c
}

func collectionOptions(none string, collections []offer.Collection) []ui.Option {
	return append([]ui.Option{ui.Opt("", none)}, slice.Map(collections, func(c offer.Collection) ui.Option { return ui.Opt(string(c.ID), c.Name) })...)
}

// tabs leave out the profiles for an admin, who manages them in Settings.
func tabs(by account.Actor, current string) templ.Component {
	items := []ui.NavItem{{Label: "Offers", Href: address.Offers}, {Label: "Collections", Href: address.Collections}, {Label: "Searches", Href: address.OfferSearches}}
	if !by.Holds(account.Admin) {
		items = append(items, ui.NavItem{Label: "Profiles", Href: address.Profiles})
	}
	return show.Tabs("Offers", current, items...)
}

func newOffer(by account.Actor) templ.Component {
	return ui.If(by.Is(account.Issuer), ui.Link("New offer", address.NewOffer).Primary().Icon(ui.IconPlus))
}
