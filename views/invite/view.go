// Package invite holds the public page that an invitation's link opens.
package invite

import (
	"cmp"
	"context"
	"net/url"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/views/ui"
)

// View is an invitation as its holder sees it.
type View struct {
	invitation.Redemption
	Token    secret.Token
	Link     string // of this page, to copy
	Version  issuance.Version
	Way      grant.Way       // that the reader chose in the mail, if any
	Local    bool            // the public URL is one that no phone can reach
	NotKept  bool            // the wallet collected the credential, then said it did not keep it
	Settling bool            // the wallet has just collected it, and may yet say whether it kept it
	Provider string          // the name of the provider at which an identity check is made
	Refused  message.Message // why a presentation was not accepted
	Form     ui.Form
}

// Phase is how far the QR code on an open page has got.
type Phase string

const (
	Waiting Phase = "waiting"
	Scanned Phase = "scanned"
	Stale   Phase = "stale"
	Trouble Phase = "trouble"
	Done    Phase = "done"
)

// PhaseOf reads the phase from the page's attempt.
func PhaseOf(a issuance.Attempt, now time.Time) Phase {
	switch {
	case !a.Scannable(now) && !a.InProgress(now):
		return Stale
	case a.Step == issuance.StepError:
		return Trouble
	case a.Step == issuance.StepCreated:
		return Waiting
	}
	return Scanned
}

func (v View) path(version issuance.Version) string {
	query := url.Values{"t": {string(v.Token)}}
	if version == issuance.Draft13 || version == issuance.Draft11 {
		query.Set("draft", string(version[len("draft"):]))
	}
	return address.Invite + "?" + query.Encode()
}

// PhaseOfRequest is PhaseOf for a page that asks for a presentation.
func PhaseOfRequest(c presentation.Check) Phase {
	switch {
	case c.Status == presentation.Passed:
		return Done
	case c.Status == presentation.Refused:
		return Trouble
	case !c.Open:
		return Stale
	case c.ReadAt.IsZero():
		return Waiting
	}
	return Scanned
}

// Title is the page's, in the browser's tab.
func (v View) Title(ctx context.Context) string {
	switch v.Invitation.Action {
	case invitation.VerifyIdentity:
		return ui.Say(ctx, "Confirm who you are")
	case invitation.PresentCredential:
		return ui.Say(ctx, "Show your credential")
	case invitation.FoundOrganisation:
		return ui.Say(ctx, "Set up your organisation")
	case invitation.ReceiveOffer:
	}
	return cmp.Or(v.Offer.Type.Label, ui.Say(ctx, "Invitation"))
}

// Back is the page's own address.
func (v View) Back() string { return v.step(address.Invite) }

func (v View) step(path string) string {
	return path + "?t=" + url.QueryEscape(string(v.Token))
}

// masked shows enough of an address for its owner to know it, since whoever holds the link may be someone else.
func masked(email string) string {
	at := strings.LastIndexByte(email, '@')
	if at < 1 {
		return ""
	}
	return string([]rune(email)[0]) + "•••" + email[at:]
}

func (v View) progressPath(phase Phase) string {
	attempt := cmp.Or(string(v.Started.Token), v.Request.ID)
	return address.InviteProgress + "?" + url.Values{"t": {string(v.Token)}, "attempt": {attempt}, "phase": {string(phase)}}.Encode()
}

func (v View) signInPath() string {
	query := url.Values{"org": {v.Offer.Org.Slug}, "next": {address.MyCredentials}}
	if !v.Offer.Profile.Default {
		query.Set("profile", string(v.Offer.Profile.ID))
	}
	return address.SignIn + "?" + query.Encode()
}

// Offering reports whether the page shows the credential beside a wallet's code, and so needs the room.
func (v View) Offering() bool {
	return v.Status().Live() && v.Check == offer.NoCheck && v.Invitation.Action == invitation.ReceiveOffer
}
