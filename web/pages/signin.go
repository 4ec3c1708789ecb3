package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) signInRoutes() []route.Route {
	return []route.Route{
		route.Get("/sign-in", route.Public, p.signInPage),
		route.Post("/sign-in", route.Public, p.signIn),
		route.Post("/sign-in/link", route.Public, p.mailLink(account.LinkSignIn, p.signInPage)),
		route.Get("/sign-in/reset", route.Public, p.resetPage),
		route.Post("/sign-in/reset", route.Public, p.mailLink(account.LinkReset, p.resetPage)),
		route.Get("/sign-in/sent", route.Public, p.linkSentPage),
		route.Get(account.LinkPath, route.Public, p.linkPage),
		route.Post(account.LinkPath, route.Public, p.useLink),
		route.Post("/sign-out", route.Public, p.signOut),
	}
}

// entryBrand is the organisation that the "org" parameter names, or the only one there is, or none.
func (p *Pages) entryBrand(c *route.Call) (brand, error) {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Request.FormValue("org"))
	if fault.Is(err, fault.KindNotFound) {
		org, _, err = p.Accounts.SoleOrg(c.Ctx)
	}
	if err != nil || org.ID == "" {
		return brand{}, err
	}
	return p.brandOf(c, org)
}

func (p *Pages) signInPage(c *route.Call) error { return p.showSignIn(c, nil) }

func (p *Pages) showSignIn(c *route.Call, choices []account.Org) error {
	if needed, err := p.Accounts.NeedsSetup(c.Ctx); err != nil {
		return err
	} else if needed {
		return p.showPublic(c, brand{}, "Not set up yet", entry.NotSetUp())
	}
	b, err := p.entryBrand(c)
	if err != nil {
		return err
	}
	page := entry.SignIn{Form: form(c, values("next", c.Query("next"), "org", c.Query("org"))), Org: b.org, Choices: choices}
	if page.Provider, err = p.providerName(c, b.org); err != nil {
		return err
	}
	if p.demo != nil {
		page.Personas = p.demo.Personas
	}
	return p.showPublic(c, b, "Sign in", entry.SignInPage(page))
}

func (p *Pages) signIn(c *route.Call) error {
	in := account.Credentials{Email: c.PostForm("email"), Password: c.PostForm("password"), Org: c.PostForm("org")}
	session, choices, err := p.Accounts.SignIn(c.Ctx, in, device(c))
	if err != nil {
		return reject(c, err, p.signInPage)
	}
	if len(choices) > 0 {
		return p.showSignIn(c, choices)
	}
	return p.enter(c, session, c.PostForm("next"), "")
}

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
	session, link, err := p.Accounts.UseLink(c.Ctx, linkToken(c), c.PostForm("password"), device(c))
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

func (p *Pages) signOut(c *route.Call) error {
	signedIn, err := p.visitor(c)
	if signedIn {
		err = p.Accounts.EndSession(c.Ctx, c.Actor, c.Actor.Session)
	}
	if err != nil && !fault.Is(err, fault.KindNotFound) {
		return err
	}
	if err := p.writeCookie(c, sessionCookie, ""); err != nil {
		return err
	}
	return p.redirect(c, "/sign-in", "You have signed out.")
}
