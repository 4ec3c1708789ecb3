package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) joinRoutes() []route.Route {
	return []route.Route{
		route.Get("/setup", route.Public, p.setupPage),
		route.Post("/setup", route.Public, p.setup),
		route.Get("/o/:slug", route.Public, p.orgPage),
		route.Get("/o/:slug/join", route.Public, p.joinPage),
		route.Post("/o/:slug/join", route.Public, p.join),
	}
}

func (p *Pages) setupPage(c *route.Call) error {
	if err := p.Accounts.CheckSetupToken(c.Ctx, linkToken(c)); err != nil {
		return err
	}
	return p.showPublic(c, brand{}, "Set up Laurel", entry.FoundingPage("Set up Laurel", "/setup", "", form(c, values("t", c.Query("t")))))
}

func founding(c *route.Call) account.Founding {
	return account.Founding{
		Org:  account.OrgInput{Name: c.PostForm("org_name"), Slug: c.PostForm("slug"), TimeZone: c.PostForm("time_zone")},
		Name: c.PostForm("name"), Email: c.PostForm("email"), Password: c.PostForm("password"),
	}
}

func (p *Pages) setup(c *route.Call) error {
	session, err := p.Accounts.Setup(c.Ctx, linkToken(c), founding(c), device(c))
	if err != nil {
		return reject(c, err, p.setupPage)
	}
	return p.enter(c, session, "/", "Laurel is set up, and you are its admin.")
}

func (p *Pages) brandOfSlug(c *route.Call) (brand, error) {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return brand{}, err
	}
	return p.brandOf(c, org)
}

func (p *Pages) orgPage(c *route.Call) error {
	b, err := p.brandOfSlug(c)
	if err != nil {
		return err
	}
	types, err := p.Grants.Types(c.Ctx, b.org.ID)
	if err != nil {
		return err
	}
	return p.showPublic(c, b, "Credentials", entry.OrgPage(b.org, b.profile, types, p.Keys.DID(b.org)))
}

func (p *Pages) joinPage(c *route.Call) error {
	b, err := p.brandOfSlug(c)
	if err != nil {
		return err
	}
	provider, err := p.SSO.Provider(c.Ctx, b.org.ID)
	if err != nil {
		return err
	}
	return p.showPublic(c, b, "Join", entry.JoinPage(b.org, provider, form(c, nil)))
}

func (p *Pages) join(c *route.Call) error {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	err = p.Accounts.Join(c.Ctx, org, c.PostForm("name"), c.PostForm("email"))
	return p.finish(c, err, p.joinPage, "/sign-in/sent?org="+org.Slug, "")
}
