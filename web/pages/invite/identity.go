package invite

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	views "github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) inviteCheckRoutes() []route.Route {
	return []route.Route{
		route.Get(address.InviteCheck, route.Public, p.orCheckOver(p.identityCheckPage)),
		route.Post(address.InviteCheck, route.Public, p.orCheckOver(p.mailIdentityCode)),
		route.Post(address.InviteCode, route.Public, p.orCheckOver(p.enterIdentityCode)),
	}
}

// orCheckOver answers a refusal with a page that leads back to the invitation.
func (p pages) orCheckOver(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		err := handle(c)
		token := cmp.Or(kit.LinkToken(c), p.Invitations.TokenOf(c.Request.FormValue("state")))
		if fault.As(err) == nil || fault.Is(err, fault.KindThrottled) || token == "" {
			return err
		}
		c.Rejected = nil
		c.Status(route.Explain(err).Status)
		return p.ShowPublic(c, kit.Brand{}, kit.Say(c, "Identity not confirmed"), views.CheckOver(fault.As(err).Message, invitePath(token)))
	}
}

// identityCheck is the one that the request's state names, or else a new one for its token.
func (p pages) identityCheck(c *route.Call) (invitation.Checking, error) {
	if state := c.Request.FormValue("state"); state != "" {
		return p.Invitations.Checking(c.Ctx, state)
	}
	return p.Invitations.BeginCheck(c.Ctx, kit.LinkToken(c), string(p.Site))
}

func (p pages) identityCheckPage(c *route.Call) error {
	check, err := p.identityCheck(c)
	if err != nil {
		return err
	}
	if check.Check == offer.OIDC {
		provider, err := p.Invitations.Depart(c.Ctx, check)
		if err != nil {
			return err
		}
		return p.Redirect(c, provider, "")
	}
	if check.SentTo() != "" {
		return p.showInvite(c, check.Redemption, kit.Say(c, "Enter your code"), views.EnterCode(check, kit.Form(c, nil)))
	}
	view, err := p.inviteView(c, check.Token, check.Redemption)
	if err != nil {
		return err
	}
	return p.showInvite(c, check.Redemption, view.Title(c.Ctx), views.Page(view))
}

func (p pages) mailIdentityCode(c *route.Call) error {
	check, err := p.identityCheck(c)
	if err != nil {
		return err
	}
	flash := ""
	if check.SentTo() != "" {
		flash = kit.Say(c, "Another code is on its way. The earlier one no longer works.")
	}
	return p.Finish(c, p.Invitations.MailCode(c.Ctx, check, c.PostForm("email"), c.PostForm("name")), p.identityCheckPage, check.Path(), flash)
}

func (p pages) enterIdentityCode(c *route.Call) error {
	check, err := p.Invitations.Checking(c.Ctx, c.PostForm("state"))
	if err != nil {
		return err
	}
	code := c.PostForm("code")
	if check.Base() == string(p.Site) {
		resume, err := p.Invitations.Callback(c.Ctx, check.Token, check.State, code)
		return p.Finish(c, err, p.identityCheckPage, resume, "")
	}
	if err := p.Invitations.TryCode(c.Ctx, check, code); err != nil {
		return kit.Reject(c, err, p.identityCheckPage)
	}
	return p.showInvite(c, check.Redemption, kit.Say(c, "That is the right code"), views.Leave(check.Callback(code)))
}
