// Package doors holds the pages about doors: PINs, cards and passes, their rules and their providers.
package doors

import (
	"context"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/message"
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
	door.Unknown:                "Nobody has that value",
	door.PersonDisabled:         "The person is disabled",
	door.NotYetValid:            "Their access has not begun",
	door.NoLongerValid:          "Their access has ended",
	door.QualificationMissing:   "They lack the credential",
	door.QualificationRevoked:   "Their credential was revoked",
	door.QualificationSuspended: "Their credential is suspended",
	door.QualificationExpired:   "Their credential has expired",
}

// standing says why a credential does not open doors, or for how long it does.
func standing(ctx context.Context, c door.Credential) string {
	label, _ := standingWords(ctx, c)
	return ui.Words(ctx, label)
}

// standingWords is standing as a label and as a sentence.
func standingWords(ctx context.Context, c door.Credential) (label, sentence message.Message) {
	required := c.RequiredLabel
	switch c.At(ui.Now(ctx)) {
	case door.PersonDisabled:
		return message.New("The account is disabled"), message.New("The account is disabled.")
	case door.NotYetValid:
		start := ui.DateTime(ctx, *c.ValidFrom)
		return message.New("Starts on %s", start), message.New("Starts on %s.", start)
	case door.NoLongerValid:
		end := ui.DateTime(ctx, *c.ValidTo)
		return message.New("Ended on %s", end), message.New("Ended on %s.", end)
	case door.QualificationMissing:
		return message.New("Needs %s", required), message.New("Needs %s.", required)
	case door.QualificationRevoked:
		return message.New("%s was revoked", required), message.New("%s was revoked.", required)
	case door.QualificationSuspended:
		return message.New("%s is suspended", required), message.New("%s is suspended.", required)
	case door.QualificationExpired:
		return message.New("%s has expired", required), message.New("%s has expired.", required)
	case door.OK, door.Unknown:
	}
	until := ui.Date(ctx, c.Ends())
	switch {
	case c.Gated && until != "":
		return message.New("Valid with %s until %s", required, until), message.New("Valid with %s until %s.", required, until)
	case c.Gated:
		return message.New("Valid with %s", required), message.New("Valid with %s.", required)
	case until != "":
		return message.New("Valid until %s", until), message.New("Valid until %s.", until)
	}
	return message.New("No end date"), message.New("No end date.")
}

// whereabouts says how far a mobile credential has come.
func whereabouts(ctx context.Context, c door.Credential) string {
	switch {
	case c.Status == door.AddedToWallet:
		return ui.Say(ctx, "In %s", c.Wallet.Label())
	case c.Status == door.Active:
		return ui.Say(ctx, "On a phone")
	case c.Status == door.Suspended:
		return ui.Say(ctx, "Withdrawn until it is valid")
	case c.Slug == door.WalletPass:
		return ui.Say(ctx, "Not in a wallet")
	case c.Slug == door.HIDMobile && c.HID == nil:
		return ui.Say(ctx, "Waiting for a code from HID")
	case c.Slug == door.HIDMobile:
		return ui.Say(ctx, "Code not entered yet")
	}
	return ""
}

func badge(ctx context.Context, c door.Credential) templ.Component {
	switch {
	case c.At(ui.Now(ctx)) == door.NotYetValid:
		return ui.Badge(ui.Waiting, ui.Say(ctx, "Not yet valid"))
	case !c.InForce(ui.Now(ctx)):
		return ui.Badge(ui.Danger, ui.Say(ctx, "Not working"))
	case c.Slug == door.HIDMobile && c.Status != door.Active:
		return ui.Badge(ui.Waiting, ui.Say(ctx, "Invited"))
	}
	return ui.Badge(ui.Good, ui.Say(ctx, "Opens doors"))
}

func row(ctx context.Context, c door.Credential) ui.RowView {
	return ui.Row(ui.Words(ctx, c.Slug.Name())).Icon(ui.Neutral, icons[c.Slug]).Status(badge(ctx, c)).Meta(whereabouts(ctx, c), standing(ctx, c))
}

// Ending says what it does to a credential when its qualification stops counting.
func Ending(c door.Credential) string {
	switch {
	case c.Slug == door.HIDMobile:
		return "Their HID mobile credential is withdrawn. Once the credential counts again, they get a new invitation."
	case c.Status == door.AddedToWallet:
		return "Their wallet pass stops opening doors, and " + c.Wallet.Label() + " shows it as ended, until the credential counts again."
	}
	return "Their " + c.Slug.Noun() + " stops opening doors, until the credential counts again."
}

// Resuming is the opposite of Ending.
func Resuming(c door.Credential) string {
	switch {
	case c.Disabled:
		return "Their " + c.Slug.Noun() + " still opens no doors, because they are disabled."
	case c.Slug == door.HIDMobile:
		return "They get a new invitation for their HID mobile credential."
	}
	return "Their " + c.Slug.Noun() + " opens doors again."
}
