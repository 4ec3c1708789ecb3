// Package invite holds the public page that an invitation's link opens.
package invite

import (
	"net/url"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/secret"
)

// View is an invitation as its holder sees it.
type View struct {
	invitation.Redemption
	Token   secret.Token
	Link    string // of this page, to copy
	Version issuance.Version
	Local   bool // the public URL is one that no phone can reach
	NotKept bool // the wallet collected the credential, then said it did not keep it
}

// Phase is how far the QR code on an open page has got.
type Phase string

const (
	Waiting Phase = "waiting"
	Scanned Phase = "scanned"
	Stale   Phase = "stale"
	Trouble Phase = "trouble"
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
	return invitation.Path + "?" + query.Encode()
}

func (v View) progressPath(phase Phase) string {
	return invitation.Path + "/progress?" + url.Values{"t": {string(v.Token)}, "attempt": {string(v.Started.Token)}, "phase": {string(phase)}}.Encode()
}

func (v View) signInPath() string {
	return "/sign-in?" + url.Values{"org": {v.Offer.Org.Slug}, "next": {"/my/credentials"}}.Encode()
}
