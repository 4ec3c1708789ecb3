package show

import (
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/card"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/ui"
)

// EventTitle says what happened.
func EventTitle(e event.Entry) string {
	switch {
	case e.Type == review.Decided:
		return "Request " + e.Code
	case e.Type == review.Updated && e.Code == review.CodeAskedMore:
		return "Asked the requester for more"
	case e.Type == account.SignedIn && e.Code != "":
		return signInTitles[account.Method(e.Code)]
	case e.Type == account.StaffRuleChanged:
		return ruleTitles[account.StaffRule(e.Code)]
	case strings.HasPrefix(string(e.Type), "role."):
		return e.Type.Label().String() + ": " + e.Code
	}
	return e.Type.Label().String()
}

var signInTitles = map[account.Method]string{
	account.ByPassword: "Signed in with a password", account.ByLink: "Signed in by emailed link", account.BySSO: "Signed in by single sign-on",
	account.ByPasskey: "Signed in with a passkey", account.ByCommandLine: "Signed in from the command line",
}

var ruleTitles = map[account.StaffRule]string{
	account.AnySignIn: "Staff may sign in as they choose", account.RequireSecondFactor: "Second factor required of staff",
	account.RequireSSO: "Single sign-on required of staff",
}

// eventTone reads an event's meaning from the last word of its type, which features keep to.
func eventTone(e event.Entry) ui.Tone {
	name := string(e.Type)
	switch name[strings.LastIndexAny(name, "._")+1:] {
	case "revoked", "suspended", "failed", "failure", "abandoned", "bounced", "disabled", "rejected", "refused", "declined":
		return ui.Danger
	case "accepted", "reinstated", "restored", "collected", "completed", "verified", "claimed", "passed":
		return ui.Good
	case "expired", "reminded":
		return ui.Waiting
	}
	switch {
	case e.Code == string(review.Denied):
		return ui.Danger
	case e.Code == string(review.Approved), name == "grant.created":
		return ui.Good
	}
	return ui.Neutral
}

// eventIcons are by the first word of an event's type.
var eventIcons = map[string]ui.IconName{
	"card": ui.IconCard, "photo": ui.IconImage, "certificate": ui.IconFile, "badge": ui.IconBadge,
	"request": ui.IconInbox, "grant": ui.IconAward, "offer": ui.IconWallet, "wallet": ui.IconPhone, "invitation": ui.IconMail, "delivery": ui.IconSend,
	"identity": ui.IconShield, "sso": ui.IconShield, "presentation": ui.IconScan, "public_page": ui.IconGlobe, "batch": ui.IconSheet,
	"step": ui.IconTasks, "workflow": ui.IconWorkflow, "access_credential": ui.IconKey, "pass": ui.IconKey, "door_check": ui.IconDoor,
	"person": ui.IconPerson, "role": ui.IconPerson, "scope": ui.IconPerson, "session": ui.IconSignIn, "password": ui.IconLock, "token": ui.IconCode,
	"passkey": ui.IconKey, "authenticator": ui.IconPhone, "recovery_code": ui.IconLock, "recovery_codes": ui.IconLock, "second_factor": ui.IconShield,
	"staff_rule": ui.IconShield, "doors": ui.IconDoor, "team": ui.IconPeople, "import": ui.IconUpload, "export": ui.IconDownload,
}

func eventFamily(e event.Entry) string {
	family, _, _ := strings.Cut(string(e.Type), ".")
	return family
}

// eventIcon says what an event is about. One that went wrong has its tone's icon, so that colour is not the only sign.
func eventIcon(e event.Entry) ui.IconName {
	if eventTone(e) == ui.Danger {
		return ""
	}
	return eventIcons[eventFamily(e)]
}

// EventPath is the staff's page for what an event is about, or "" if there is none that the actor can open.
func EventPath(by account.Actor, e event.Entry) string {
	switch family := eventFamily(e); {
	case family == "request":
		return address.Request.For(id.Request(e.Subject))
	case family == "import" && by.Is(account.Admin):
		return address.Import.For(e.Subject)
	case family == "grant" && e.Type != grant.Withdrawn, e.Subject != "" && (family == "certificate" || family == "badge"):
		return address.Grant.For(id.Grant(e.Subject))
	case (family == "step" || family == "workflow") && by.Is(account.Auditor):
		return address.Workflow.For(e.Subject)
	case e.Offer != "" && (family == "offer" || e.Invitation == ""):
		return address.Offer.For(e.Offer)
	case e.Invitation != "" && (e.CredentialType != "" || by.Is(account.Auditor)):
		return address.Invitation.For(e.Invitation)
	}
	return ""
}

func eventDetail(e event.Entry, withType bool) string {
	var parts []string
	if withType && e.TypeLabel != "" {
		parts = append(parts, e.TypeLabel)
	}
	if e.Kind == event.ByPerson {
		parts = append(parts, "by "+e.Doer().String())
	}
	if e.Type == card.Read {
		parts = append(parts, strings.ReplaceAll(e.Code, "_", " "))
	}
	if grant.WasQuiet(e.Event) {
		parts = append(parts, "the holder was not emailed")
	}
	return strings.Join(parts, " · ")
}
