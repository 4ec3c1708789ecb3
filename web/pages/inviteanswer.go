package pages

import (
	"context"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) inviteAnswerRoutes() []route.Route {
	acceptPage, declinePage := p.inviteDecisionPage("Accept", invite.AcceptPage), p.inviteDecisionPage("Decline", invite.DeclinePage)
	return []route.Route{
		route.Get(invitation.Path+"/accept", route.Public, acceptPage),
		route.Post(invitation.Path+"/accept", route.Public, p.decideInvite(p.Invitations.Accept, acceptPage)),
		route.Get(invitation.Path+"/decline", route.Public, declinePage),
		route.Post(invitation.Path+"/decline", route.Public, p.decideInvite(p.Invitations.Decline, declinePage)),
		route.Post(invitation.Path+"/renew", route.Public, p.renewInvite),
		route.Get(invitation.Path+"/sent", route.Public, p.inviteRenewedPage),
		route.Post(invitation.Path+"/organisation", route.Public, p.foundByInvite),
	}
}

func invitePath(token secret.Token) string { return invite.View{Token: token}.Back() }

func (p *Pages) lookAtInvite(c *route.Call) (invite.View, error) {
	r, err := p.Invitations.Look(c.Ctx, linkToken(c))
	if err != nil {
		return invite.View{}, err
	}
	return p.inviteView(c, linkToken(c), r)
}

func (p *Pages) inviteDecisionPage(verb string, page func(invite.View) templ.Component) route.Handler {
	return func(c *route.Call) error {
		view, err := p.lookAtInvite(c)
		if err != nil {
			return err
		}
		if view.Decidable() != nil { // the invite page says why
			return p.redirect(c, view.Back(), "")
		}
		return p.showInvite(c, view.Redemption, verb+" "+view.Title(), page(view))
	}
}

func (p *Pages) decideInvite(decide func(context.Context, secret.Token, string) error, again route.Handler) route.Handler {
	return func(c *route.Call) error {
		return p.finish(c, decide(c.Ctx, linkToken(c), c.PostForm("tx_code")), again, invitePath(linkToken(c)), "")
	}
}

func (p *Pages) renewInvite(c *route.Call) error {
	err := p.Invitations.Renew(c.Ctx, linkToken(c))
	return p.finish(c, err, p.invitePage, invitation.Path+"/sent?"+values("t", c.PostForm("t")).Encode(), "")
}

func (p *Pages) inviteRenewedPage(c *route.Call) error {
	view, err := p.lookAtInvite(c)
	if err != nil {
		return err
	}
	if view.Invitation.ReplacedBy == "" {
		return p.redirect(c, view.Back(), "")
	}
	return p.showInvite(c, view.Redemption, "Check your email", invite.Renewed(view))
}

func (p *Pages) foundByInvite(c *route.Call) error {
	session, err := p.Invitations.Found(c.Ctx, linkToken(c), founding(c), device(c))
	if err != nil {
		return reject(c, err, p.invitePage)
	}
	return p.enter(c, session, "/", "Your organisation is set up, and you are its admin.")
}
