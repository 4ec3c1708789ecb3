package invite

import (
	"net/http"
	"net/url"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
	views "github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// stopPolling is the status with which htmx ends a poll.
const stopPolling = 286

func (p pages) inviteRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Invite, route.Public, p.invitePage),
		route.Get(address.InviteProgress, route.Public, p.inviteProgress).Polled(),
	}
}

func (p pages) invitePage(c *route.Call) error {
	token := kit.LinkToken(c)
	r, err := p.Invitations.Look(c.Ctx, token)
	version, known := issuance.ParseDraft(c.Query("draft"))
	if !known || !version.Speaks(r.Offer.Type.Format) {
		version = issuance.Final
	}
	if err == nil && c.Request.Method != http.MethodHead {
		r, err = p.Invitations.Redeem(c.Ctx, token, version)
	}
	if fault.Is(err, fault.KindNotFound) || fault.Is(err, fault.KindInvalid) {
		c.Rejected = nil
		c.Status(route.Explain(err).Status)
		return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "Invitation not found"), views.Unknown(fault.As(err).Message))
	}
	if err != nil {
		return err
	}
	page, err := p.inviteView(c, token, r)
	if err != nil {
		return err
	}
	page.Version, page.Way = version, grant.Way(c.Query("way"))
	if step := stepOf[page.Way]; step != "" && r.ReadyToKeep() {
		return p.Redirect(c, step+"?t="+url.QueryEscape(string(token)), "")
	}
	switch {
	case c.Rejected != nil || r.Status() == invitation.Claimed:
	case !r.Status().Live():
		c.Status(http.StatusGone)
	case r.Mismatch:
		c.Status(http.StatusForbidden)
	}
	frame := p.PublicFrame(c, kit.Brand{Org: r.Offer.Org, Profile: r.Offer.Profile}, page.Title(c.Ctx))
	frame.Wide = page.Offering()
	return p.Write(c, r.Offer.Org, show.Page(ui.Public(frame), c.Rejected, views.Page(page)))
}

func (p pages) showInvite(c *route.Call, r invitation.Redemption, title string, body templ.Component) error {
	return p.ShowPublic(c, kit.Brand{Org: r.Offer.Org, Profile: r.Offer.Profile}, title, body)
}

func (p pages) inviteView(c *route.Call, token secret.Token, r invitation.Redemption) (views.View, error) {
	view := views.View{
		Redemption: r, Token: token, Link: p.Invitations.Link(token), Local: p.Site.Loopback(),
		Form: kit.Form(c, kit.Values("t", string(token), "state", c.Query("state"), "name", r.Invitation.RecipientName)),
	}
	var err error
	if r.Check == offer.OIDC {
		view.Provider, err = p.ProviderName(c, r.Offer.Org)
		if err != nil {
			return view, err
		}
	}
	if r.Status() != invitation.Claimed || r.Offer.ID == "" {
		return view, nil
	}
	latest, err := p.Issuance.Latest(c.Ctx, r.Offer.ID)
	view.NotKept = latest.Step == issuance.StepDeleted || latest.Step == issuance.StepStoreFailed
	view.Settling = latest.Step == issuance.StepIssued && p.Now().Before(latest.CodeUsedAt.Add(issuance.TokenLife))
	return view, err
}

// inviteProgress is polled by the open page. It names the phase that the page shows, and gets 204 while that is still true.
func (p pages) inviteProgress(c *route.Call) error {
	token, shown := kit.LinkToken(c), views.Phase(c.Query("phase"))
	r, err := p.Invitations.Look(c.Ctx, token)
	if fault.Is(err, fault.KindNotFound) {
		c.Header("HX-Refresh", "true")
		return c.NoContent()
	}
	if err != nil {
		return err
	}
	view, err := p.inviteView(c, token, r)
	if err != nil {
		return err
	}
	phase, progress, err := p.invitePhase(c, view)
	if err != nil {
		return err
	}
	if phase == views.Done { // on a multi-use invitation too, this visitor is finished
		view.Invitation.Status = invitation.Claimed
	}
	live := view.Status().Live()
	switch {
	case (live && phase == shown) || (view.Settling && shown == views.Done):
		return c.NoContent()
	case live:
		return p.Write(c, r.Offer.Org, progress)
	}
	c.Header("HX-Retarget", "#invite")
	c.Status(stopPolling)
	return p.Write(c, r.Offer.Org, views.Page(view))
}

// invitePhase says how far the open page's own QR code has got.
func (p pages) invitePhase(c *route.Call, view views.View) (phase views.Phase, progress templ.Component, err error) {
	switch {
	case view.Invitation.Action == invitation.PresentCredential:
		var check presentation.Check
		check, err = p.Presentations.OfInvitation(c.Ctx, view.Invitation.ID, route.AsID[presentation.CheckID](c.Query("attempt")))
		view.Request.ID = c.Query("attempt")
		view.Refused = check.RefusalMessage()
		phase = views.PhaseOfRequest(check)
		progress = views.RequestProgress(view, phase)
	case view.Status().Live():
		var attempt issuance.Attempt
		view.Started.Token = secret.Token(c.Query("attempt"))
		attempt, err = p.Issuance.Attempt(c.Ctx, view.Started.Token)
		view.Version, phase = attempt.Version, views.PhaseOf(attempt, p.Now())
		progress = views.Progress(view, phase)
	}
	if fault.Is(err, fault.KindNotFound) { // it has been swept away, and reads as stale
		err = nil
	}
	return phase, progress, err
}
