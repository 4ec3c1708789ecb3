package pages

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) resetPage(c *route.Call) error {
	b, err := p.entryBrand(c)
	if err != nil {
		return err
	}
	return p.showPublic(c, b, "Reset your password", entry.ResetPage(form(c, values("org", c.Query("org")))))
}

func (p *Pages) mailLink(purpose account.LinkPurpose, again route.Handler) route.Handler {
	return func(c *route.Call) error {
		err := p.Accounts.MailLink(c.Ctx, account.LinkRequest{
			Purpose: purpose, Email: c.PostForm("email"), Org: c.PostForm("org"), Next: localPath(c.PostForm("next")),
		})
		return p.finish(c, err, again, "/sign-in/sent", "")
	}
}

func (p *Pages) linkSentPage(c *route.Call) error {
	b, err := p.entryBrand(c)
	if err != nil {
		return err
	}
	return p.showPublic(c, b, "Check your email", entry.LinkSent(c.Query("org") != "", p.demo != nil))
}

func linkToken(c *route.Call) secret.Token { return secret.Token(c.Request.FormValue("t")) }

func (p *Pages) linkPage(c *route.Call) error {
	link, err := p.Accounts.PeekLink(c.Ctx, linkToken(c))
	if err != nil {
		return p.linkGone(c, err)
	}
	signedIn, err := p.visitor(c)
	if err != nil {
		return err
	}
	if refusal := link.Admit(c.Actor); refusal != nil && signedIn {
		return refusal
	} else if refusal != nil {
		return p.redirect(c, signInPath(c.Request.URL.Path+"?t="+url.QueryEscape(string(linkToken(c)))), "To confirm the new address, first sign in with your present one.")
	}
	org, err := account.LoadOrg(c.Ctx, p.DB, link.Org)
	if err != nil {
		return err
	}
	b, err := p.brandOf(c, org)
	if err != nil {
		return err
	}
	return p.showPublic(c, b, entry.LinkTitle(link), entry.LinkPage(link, form(c, values("t", c.Query("t")))))
}

func (p *Pages) linkGone(c *route.Call, err error) error {
	if !fault.Is(err, fault.KindNotFound) {
		return err
	}
	c.Rejected = nil
	c.Status(route.Explain(err).Status)
	return p.showPublic(c, brand{}, "This link no longer works", entry.LinkGone())
}

func (p *Pages) useLink(c *route.Call) error {
	if _, err := p.visitor(c); err != nil {
		return err
	}
	session, link, err := p.Accounts.UseLink(c.Ctx, c.Actor, linkToken(c), c.PostForm("password"), device(c))
	if err != nil {
		return p.linkGone(c, reject(c, err, p.linkPage))
	}
	switch link.Purpose {
	case account.LinkReset:
		return p.enter(c, session, link.Next, "Your password has been changed.")
	case account.LinkChangeEmail:
		return p.enter(c, session, link.Next, "Your email address has been changed.")
	case account.LinkJoin:
		return p.enter(c, session, "/my/catalogue", "Welcome. Your email address is confirmed.")
	}
	return p.enter(c, session, link.Next, "")
}
