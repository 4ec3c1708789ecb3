// Package invitations holds the staff's pages for invitations, single sign-on and new organisations.
package invitations

import (
	"cmp"
	"strings"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/ui"
)

type look struct {
	tone  ui.Tone
	label string
}

var statuses = map[invitation.Status]look{
	invitation.Pending:    {ui.Waiting, "Not sent yet"},
	invitation.Delivered:  {ui.Info, "Sent"},
	invitation.Opened:     {ui.Info, "Opened"},
	invitation.InProgress: {ui.Info, "In progress"},
	invitation.Claimed:    {ui.Good, "Used"},
	invitation.Exhausted:  {ui.Good, "All places taken"},
	invitation.Revoked:    {ui.Neutral, "Cancelled"},
	invitation.Expired:    {ui.Neutral, "Expired"},
	invitation.Failed:     {ui.Danger, "Failed"},
}

var deliveries = map[invitation.Delivery]string{
	invitation.Held:         "Waiting to be downloaded",
	invitation.Queued:       "Queued",
	invitation.Sent:         "Sent",
	invitation.Arrived:      "Delivered",
	invitation.Bounced:      "Bounced",
	invitation.Undelivered:  "Could not be sent",
	invitation.NotRequested: "Not sent by Laurel",
}

var actions = map[invitation.Action]string{
	invitation.ReceiveOffer:      "Receive a credential",
	invitation.PresentCredential: "Show a credential",
	invitation.VerifyIdentity:    "Confirm identity",
	invitation.FoundOrganisation: "Set up an organisation",
}

var channels = map[invitation.Channel]string{invitation.Email: "Email", invitation.OutOfBand: "By hand", invitation.Webhook: "Webhook"}

// Badge is an invitation's status.
func Badge(i invitation.Invitation) templ.Component {
	switch {
	case i.ReplacedBy != "" && i.Status == invitation.Revoked:
		return ui.Badge(ui.Neutral, "Replaced")
	case i.Status == invitation.Pending && i.Delivery == invitation.NotRequested:
		return ui.Badge(ui.Waiting, "Not opened yet")
	case !i.Shared() && i.Outcome.Type == "grant" && !i.Used():
		return ui.Badge(ui.Good, "Accepted")
	}
	return ui.Badge(statuses[i.Status].tone, statuses[i.Status].label)
}

// Who names the recipient.
func Who(i invitation.Invitation) string {
	if i.Shared() {
		return "Poster for up to " + ui.Plural(i.MaxRedemptions, "person", "people")
	}
	if addresses := i.Recipient(); len(addresses) > 0 {
		return cmp.Or(i.RecipientName, addresses[0].Address)
	}
	return cmp.Or(i.RecipientName, "Whoever has the link")
}

func whoDetail(i invitation.Invitation) string {
	if i.Shared() {
		return ui.Plural(i.UsageCount, "place", "places") + " taken"
	}
	if i.RecipientName == "" {
		return ""
	}
	return i.Email
}

func failure(i invitation.Invitation) string {
	if i.FailureKind == "" {
		return i.FailureReason.String()
	}
	return "It could not be delivered: " + i.FailureReason.String()
}

// purpose says what an invitation is for: "Receive First aid".
func purpose(i invitation.Invitation) string {
	if i.TypeLabel == "" {
		return actions[i.Action]
	}
	return strings.Replace(actions[i.Action], "a credential", i.TypeLabel, 1)
}

func options[T ~string](all string, values []T, label func(T) string) []ui.Option {
	return append([]ui.Option{ui.Opt("", all)}, slice.Map(values, func(v T) ui.Option { return ui.Opt(string(v), label(v)) })...)
}

var (
	statusOptions   = options("Any status", invitation.Statuses, func(s invitation.Status) string { return statuses[s].label })
	deliveryOptions = options("Any delivery", invitation.Deliveries, func(d invitation.Delivery) string { return deliveries[d] })
	actionOptions   = options("Any purpose", invitation.Actions, func(a invitation.Action) string { return actions[a] })
)

var channelOptions = []ui.Option{
	{Value: string(invitation.Email), Label: "By email", Hint: "Laurel sends it straight away."},
	{Value: string(invitation.OutOfBand), Label: "I will hand it over myself", Hint: "You are shown the link and its QR code, once."},
	{Value: string(invitation.Webhook), Label: "Through our webhook", Hint: "By email instead, if no webhook takes it."},
}
