// Package doors holds the pages about doors: PINs, cards and passes, their rules and their providers.
package doors

import (
	"context"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/ui"
)

func numberOf(k door.Kind) string { return strconv.FormatInt(k.Number, 10) }

// Numbers writes a list as its form takes it.
func Numbers(numbers []int64) string {
	return strings.Join(slice.Map(numbers, func(n int64) string { return strconv.FormatInt(n, 10) }), ", ")
}

var icons = map[door.Slug]ui.IconName{door.PIN: ui.IconKey, door.Card: ui.IconCard, door.WalletPass: ui.IconWallet, door.HIDMobile: ui.IconPhone}

var reasons = map[door.Reason]string{
	door.Unknown:              "Nobody has that value",
	door.PersonDisabled:       "The person is disabled",
	door.NotYetValid:          "Their access has not begun",
	door.NoLongerValid:        "Their access has ended",
	door.QualificationMissing: "They lack the credential",
	door.QualificationRevoked: "Their credential was revoked",
	door.QualificationExpired: "Their credential has expired",
}

// standing says why a credential does not open doors, or for how long it does.
func standing(ctx context.Context, c door.Credential) string {
	switch c.At(ui.Now(ctx)) {
	case door.PersonDisabled:
		return "The account is disabled"
	case door.NotYetValid:
		return "Starts on " + ui.DateTime(ctx, *c.ValidFrom)
	case door.NoLongerValid:
		return "Ended on " + ui.DateTime(ctx, *c.ValidTo)
	case door.QualificationMissing:
		return "Needs " + c.RequiredLabel
	case door.QualificationRevoked:
		return c.RequiredLabel + " was revoked"
	case door.QualificationExpired:
		return c.RequiredLabel + " has expired"
	}
	var terms []string
	if c.Gated {
		terms = append(terms, "with "+c.RequiredLabel)
	}
	if ends := c.Ends(); !ends.IsZero() {
		terms = append(terms, "until "+ui.Date(ctx, ends))
	}
	if len(terms) == 0 {
		return "No end date"
	}
	return "Valid " + strings.Join(terms, " ")
}

// whereabouts says how far a mobile credential has come.
func whereabouts(c door.Credential) string {
	switch {
	case c.Status == door.AddedToWallet:
		return "In " + c.Wallet.Label()
	case c.Status == door.Active:
		return "On a phone"
	case c.Status == door.Suspended:
		return "Withdrawn until it is valid"
	case c.Slug == door.WalletPass:
		return "Not in a wallet"
	case c.Slug == door.HIDMobile && c.HID == nil:
		return "Waiting for a code from HID"
	case c.Slug == door.HIDMobile:
		return "Code not entered yet"
	}
	return ""
}

func badge(ctx context.Context, c door.Credential) templ.Component {
	switch {
	case c.At(ui.Now(ctx)) == door.NotYetValid:
		return ui.Badge(ui.Waiting, "Not yet valid")
	case !c.InForce(ui.Now(ctx)):
		return ui.Badge(ui.Danger, "Not working")
	case c.Slug == door.HIDMobile && c.Status != door.Active:
		return ui.Badge(ui.Waiting, "Invited")
	}
	return ui.Badge(ui.Good, "Opens doors")
}

func row(ctx context.Context, c door.Credential) ui.RowView {
	return ui.Row(c.Slug.Label()).Icon(ui.Neutral, icons[c.Slug]).Status(badge(ctx, c)).Meta(whereabouts(c), standing(ctx, c))
}

// Ending says what revoking its qualification does to a credential.
func Ending(c door.Credential) string {
	switch {
	case c.Slug == door.HIDMobile:
		return "Their HID mobile credential is withdrawn. If the credential is granted again, they get a new invitation."
	case c.Status == door.AddedToWallet:
		return "Their wallet pass stops opening doors, and " + c.Wallet.Label() + " shows it as ended, until the credential is granted again."
	}
	return "Their " + c.Slug.Noun() + " stops opening doors, until the credential is granted again."
}
