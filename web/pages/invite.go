package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/route"
)

// stopPolling is the status with which htmx ends a poll.
const stopPolling = 286

func (p *Pages) inviteRoutes() []route.Route {
	return []route.Route{
		route.Get(invitation.Path, route.Public, p.invitePage),
		route.Get(invitation.Path+"/progress", route.Public, p.inviteProgress).Polled(),
	}
}

func (p *Pages) invitePage(c *route.Call) error {
	token := linkToken(c)
	r, err := p.Invitations.Look(c.Ctx, token)
	version, known := issuance.ParseDraft(c.Query("draft"))
	if !known || !version.Speaks(r.Offer.Type.Format) {
		version = issuance.Final
	}
	if err == nil && c.Request.Method != http.MethodHead {
		r, err = p.Invitations.Redeem(c.Ctx, token, version)
	}
	if fault.Is(err, fault.KindNotFound) {
		c.Status(http.StatusNotFound)
		return p.showPublic(c, brand{}, "Invitation not found", invite.Unknown(fault.As(err).Message))
	}
	if err != nil {
		return err
	}
	page, err := p.inviteView(c, token, r)
	if err != nil {
		return err
	}
	if page.Version = version; r.Status() != invitation.Claimed && !r.Status().Live() {
		c.Status(http.StatusGone)
	}
	return p.showPublic(c, brand{r.Offer.Org, r.Offer.Profile}, r.Offer.Type.Label, invite.Page(page))
}

func (p *Pages) inviteView(c *route.Call, token secret.Token, r invitation.Redemption) (invite.View, error) {
	view := invite.View{Redemption: r, Token: token, Link: p.Invitations.Link(token), Local: p.Site.Loopback()}
	if r.Status() != invitation.Claimed {
		return view, nil
	}
	latest, err := p.Issuance.Latest(c.Ctx, r.Offer.ID)
	view.NotKept = latest.Step == issuance.StepDeleted || latest.Step == issuance.StepStoreFailed
	return view, err
}

// inviteProgress is polled by the open page. It names the phase that the page shows, and gets 204 while that is still true.
func (p *Pages) inviteProgress(c *route.Call) error {
	token := linkToken(c)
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
	if !r.Status().Live() {
		c.Header("HX-Retarget", "#invite")
		c.Status(stopPolling)
		return p.write(c, r.Offer.Org, invite.Page(view))
	}
	view.Started.Token = secret.Token(c.Query("attempt"))
	attempt, err := p.Issuance.Attempt(c.Ctx, view.Started.Token)
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return err
	}
	phase := invite.PhaseOf(attempt, p.Now())
	if string(phase) == c.Query("phase") {
		return c.NoContent()
	}
	view.Version = attempt.Version
	return p.write(c, r.Offer.Org, invite.Progress(view, phase))
}
