package invite

import (
	"context"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	views "github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) inviteAnswerRoutes() []route.Route {
	acceptPage, declinePage := p.inviteDecisionPage("Accept %s", views.AcceptPage), p.inviteDecisionPage("Decline %s", views.DeclinePage)
	return []route.Route{
		route.Get(address.InviteAccept, route.Public, acceptPage),
		route.Post(address.InviteAccept, route.Public, p.decideInvite(p.Invitations.Accept, acceptPage)),
		route.Get(address.InviteDecline, route.Public, declinePage),
		route.Post(address.InviteDecline, route.Public, p.decideInvite(p.Invitations.Decline, declinePage)),
		route.Post(address.InviteRenew, route.Public, p.renewInvite),
		route.Get(address.InviteRenewed, route.Public, p.inviteRenewedPage),
		route.Post(address.InviteOrganisation, route.Public, p.foundByInvite),
	}
}

func invitePath(token secret.Token) string { return views.View{Token: token}.Back() }

func (p pages) lookAtInvite(c *route.Call) (views.View, error) {
	r, err := p.Invitations.Look(c.Ctx, kit.LinkToken(c))
	if err != nil {
		return views.View{}, err
	}
	return p.inviteView(c, kit.LinkToken(c), r)
}

func (p pages) inviteDecisionPage(title message.Key, page func(views.View) templ.Component) route.Handler {
	return func(c *route.Call) error {
		view, err := p.lookAtInvite(c)
		if err != nil {
			return err
		}
		if view.Decidable() != nil { // the invite page says why
			return p.Redirect(c, view.Back(), "")
		}
		return p.showInvite(c, view.Redemption, kit.Say(c, title, view.Title(c.Ctx)), page(view))
	}
}

func (p pages) decideInvite(decide func(context.Context, secret.Token, string) error, again route.Handler) route.Handler {
	return func(c *route.Call) error {
		return p.Finish(c, decide(c.Ctx, kit.LinkToken(c), c.PostForm("tx_code")), again, invitePath(kit.LinkToken(c)), "")
	}
}

func (p pages) renewInvite(c *route.Call) error {
	err := p.Invitations.Renew(c.Ctx, kit.LinkToken(c))
	return p.Finish(c, err, p.invitePage, address.InviteRenewed+"?"+kit.Values("t", c.PostForm("t")).Encode(), "")
}

func (p pages) inviteRenewedPage(c *route.Call) error {
	view, err := p.lookAtInvite(c)
	if err != nil {
		return err
	}
	if view.Invitation.ReplacedBy == "" {
		return p.Redirect(c, view.Back(), "")
	}
	return p.showInvite(c, view.Redemption, kit.Say(c, "Check your email"), views.Renewed(view))
}

func (p pages) foundByInvite(c *route.Call) error {
	session, err := p.Invitations.Found(c.Ctx, kit.LinkToken(c), kit.Founding(c), kit.Device(c))
	if err != nil {
		return kit.Reject(c, err, p.invitePage)
	}
	return p.Enter(c, session, address.Home, kit.Say(c, "Your organisation is set up, and you are its admin."))
}
