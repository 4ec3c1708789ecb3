package pages

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) inviteCheckRoutes() []route.Route {
	return append([]route.Route{
		route.Get(invitation.CheckPath, route.Public, p.orCheckOver(p.identityCheckPage)),
		route.Post(invitation.CheckPath, route.Public, p.orCheckOver(p.mailIdentityCode)),
		route.Post(invitation.Path+"/code", route.Public, p.orCheckOver(p.enterIdentityCode)),
	}, p.identityCallbackRoutes()...)
}

// orCheckOver answers a refusal with a page that leads back to the invitation.
func (p *Pages) orCheckOver(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		err := handle(c)
		token := cmp.Or(linkToken(c), p.Invitations.TokenOf(c.Request.FormValue("state")))
		if fault.As(err) == nil || fault.Is(err, fault.KindThrottled) || token == "" {
			return err
		}
		c.Rejected = nil
		c.Status(route.Explain(err).Status)
		return p.showPublic(c, brand{}, "Identity not confirmed", invite.CheckOver(fault.As(err).Message.In(message.LanguageOf(c.Ctx)), invitePath(token)))
	}
}

// identityCheck is the one that the request's state names, or else a new one for its token.
func (p *Pages) identityCheck(c *route.Call) (invitation.Checking, error) {
	if state := c.Request.FormValue("state"); state != "" {
		return p.Invitations.Checking(c.Ctx, state)
	}
	return p.Invitations.BeginCheck(c.Ctx, linkToken(c), string(p.Site))
}

func (p *Pages) identityCheckPage(c *route.Call) error {
	check, err := p.identityCheck(c)
	if err != nil {
		return err
	}
	if check.Check == offer.OIDC {
		provider, err := p.Invitations.Depart(c.Ctx, check)
		if err != nil {
			return err
		}
		return p.redirect(c, provider, "")
	}
	if check.SentTo() != "" {
		return p.showInvite(c, check.Redemption, "Enter your code", invite.EnterCode(check, form(c, nil)))
	}
	view, err := p.inviteView(c, check.Token, check.Redemption)
	if err != nil {
		return err
	}
	return p.showInvite(c, check.Redemption, view.Title(), invite.Page(view))
}

func (p *Pages) mailIdentityCode(c *route.Call) error {
	check, err := p.identityCheck(c)
	if err != nil {
		return err
	}
	flash := ""
	if check.SentTo() != "" {
		flash = "Another code is on its way. The earlier one no longer works."
	}
	return p.finish(c, p.Invitations.MailCode(c.Ctx, check, c.PostForm("email"), c.PostForm("name")), p.identityCheckPage, check.Path(), flash)
}

func (p *Pages) enterIdentityCode(c *route.Call) error {
	check, err := p.Invitations.Checking(c.Ctx, c.PostForm("state"))
	if err != nil {
		return err
	}
	code := c.PostForm("code")
	if check.Base() == string(p.Site) {
		resume, err := p.Invitations.Callback(c.Ctx, check.Token, check.State, code)
		return p.finish(c, err, p.identityCheckPage, resume, "")
	}
	if err := p.Invitations.TryCode(c.Ctx, check, code); err != nil {
		return reject(c, err, p.identityCheckPage)
	}
	return p.showInvite(c, check.Redemption, "That is the right code", invite.Leave(check.Callback(code)))
}
