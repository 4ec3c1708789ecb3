package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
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
	if err != nil {
		return brand{}, err
	}
	if org.ID == "" {
		return brand{}, nil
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
	page.Provider, err = p.providerName(c, b.org)
	if err != nil {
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
