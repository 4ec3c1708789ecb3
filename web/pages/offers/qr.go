package offers

import (
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	views "github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) offerQRPage(c *route.Call) error {
	version, known := issuance.ParseDraft(c.Query("draft"))
	if !known {
		version = issuance.Final
	}
	code, err := p.Invitations.ClaimCode(c.Ctx, c.Actor, offerInPath(c), version)
	if err != nil {
		return err
	}
	frame := ui.Frame{Title: code.Offer.Type.Label, Org: code.Offer.Profile.Name}
	return p.Write(c, c.Actor.Org, views.QRPage(frame, views.Handing{ClaimCode: code, Version: version, Local: p.Site.Loopback()}))
}

// offerQRProgress is polled by the screen. It names the phase that it shows, and gets 204 while that is still true.
func (p pages) offerQRProgress(c *route.Call) error {
	view := views.Handing{Version: issuance.Final}
	var err error
	view.Offer, err = p.offerPassing(c, offer.Offer.RequireIssuer)
	if err != nil {
		return err
	}
	view.Token = secret.Token(c.Query("attempt"))
	attempt, err := p.Issuance.Attempt(c.Ctx, view.Token)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return err
	}
	phase := views.Over
	switch {
	case !view.Offer.CollectedAt.IsZero():
		phase = views.Added
	case attempt.Offer != view.Offer.ID || view.Offer.Open() != nil || attempt.Step == issuance.StepError:
	case attempt.InProgress(p.Now()):
		phase = views.Scanned
	case attempt.Scannable(p.Now()): // the code stays up until it is spent, since a wallet may have to scan again
		return c.NoContent()
	}
	if string(phase) == c.Query("phase") {
		return c.NoContent()
	}
	if attempt.Version != "" {
		view.Version = attempt.Version
	}
	return p.Fragment(c, views.QRProgress(view, phase))
}
