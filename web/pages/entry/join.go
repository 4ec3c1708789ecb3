package entry

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	views "github.com/laurel-portal/laurel/views/entry"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) joinRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Setup, route.Public, p.setupPage),
		route.Post(address.Setup, route.Public, p.setup),
		route.Get(address.Org.Route(), route.Public, p.orgPage),
		route.Get(address.OrgJoin.Route(), route.Public, p.joinPage),
		route.Post(address.OrgJoin.Route(), route.Public, p.join),
	}
}

func (p pages) setupPage(c *route.Call) error {
	if err := p.Accounts.CheckSetupToken(c.Ctx, kit.LinkToken(c)); err != nil {
		return err
	}
	title := kit.Say(c, "Set up Laurel")
	return p.ShowPublic(c, kit.Brand{}, title, views.FoundingPage(title, address.Setup, "", kit.Form(c, kit.Values("t", c.Query("t")))))
}

func (p pages) setup(c *route.Call) error {
	session, err := p.Accounts.Setup(c.Ctx, kit.LinkToken(c), kit.Founding(c), kit.Device(c))
	if err != nil {
		return kit.Reject(c, err, p.setupPage)
	}
	return p.Enter(c, session, address.Home, kit.Say(c, "Laurel is set up, and you are its admin."))
}

func (p pages) brandOfSlug(c *route.Call) (kit.Brand, error) {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return kit.Brand{}, err
	}
	return p.BrandOf(c, org)
}

func (p pages) orgPage(c *route.Call) error {
	b, err := p.brandOfSlug(c)
	if err != nil {
		return err
	}
	types, err := p.Grants.Types(c.Ctx, b.Org.ID)
	if err != nil {
		return err
	}
	return p.ShowPublic(c, b, kit.Say(c, "Credentials"), views.OrgPage(b.Org, b.Profile, types, p.Keys.DID(b.Org)))
}

func (p pages) joinPage(c *route.Call) error {
	b, err := p.brandOfSlug(c)
	if err != nil {
		return err
	}
	provider, err := p.SSO.Provider(c.Ctx, b.Org.ID)
	if err != nil {
		return err
	}
	t, err := p.teamOfLink(c, b.Org)
	if err != nil {
		return err
	}
	if t.ID != "" {
		signedIn, err := p.Visitor(c)
		if err != nil {
			return err
		}
		if signedIn && c.Actor.Org.ID == b.Org.ID {
			return p.Redirect(c, address.MyTeamJoin.For(t.ID), "")
		}
	}
	return p.ShowPublic(c, b, kit.Say(c, "Join"), views.JoinPage(b.Org, t, provider, kit.Form(c, nil)))
}

// teamOfLink is the team whose link was followed, if any.
func (p pages) teamOfLink(c *route.Call, org account.Org) (team.Team, error) {
	named := cmp.Or(c.Query("team"), c.PostForm("team"))
	if named == "" {
		return team.Team{}, nil
	}
	t, err := team.Load(c.Ctx, p.DB, org.ID, route.AsID[id.Team](named))
	if fault.Is(err, fault.KindNotFound) {
		return t, fault.NotFound("This team no longer exists. Ask whoever gave you the link.")
	}
	return t, err
}

func (p pages) join(c *route.Call) error {
	org, err := p.Accounts.OrgBySlug(c.Ctx, c.Param("slug"))
	if err != nil {
		return err
	}
	t, err := p.teamOfLink(c, org)
	if err != nil {
		return err
	}
	err = p.Accounts.Join(c.Ctx, org, t.ID, c.PostForm("name"), c.PostForm("email"))
	return p.Finish(c, err, p.joinPage, address.SignInSent+"?org="+org.Slug, "")
}
