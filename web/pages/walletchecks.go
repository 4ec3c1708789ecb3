package pages

import (
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/views/checks"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) walletCheckRoutes() []route.Route {
	return []route.Route{
		route.Get(checks.ListPath, route.Readers, p.walletChecksPage),
		route.Get(checks.NewPath, route.Issuers, p.newWalletCheckPage),
		route.Post(checks.NewPath, route.Issuers, p.startWalletCheck),
		route.Get(checks.ListPath+"/:check_id", route.Readers, p.walletCheckPage),
		route.Get(checks.ListPath+"/:check_id/progress", route.Readers, p.walletCheckProgress).Polled(),
	}
}

func (p *Pages) walletChecksPage(c *route.Call) (err error) {
	page := checks.List{Actor: c.Actor, Form: filters(c)}
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	filter := presentation.Filter{Type: typeOfValue(page.Types, c.Query("type")), Status: presentation.Status(c.Query("status"))}
	list, err := p.Presentations.List(c.Ctx, c.Actor, filter, window(c))
	if err != nil {
		return err
	}
	page.Checks = paged(c, list)
	return p.show(c, "Checks", checks.ListPage(page))
}

// newWalletCheckPage asks for the type, and then for its claims.
func (p *Pages) newWalletCheckPage(c *route.Call) error {
	value := c.Request.FormValue("type")
	if value == "" {
		types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
		if err != nil {
			return err
		}
		return p.show(c, "New check", checks.ChooseType(c.Actor, types))
	}
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, value)
	if err != nil {
		return err
	}
	return p.show(c, "Check "+t.Label, checks.ChooseClaims(t, form(c, nil)))
}

func (p *Pages) startWalletCheck(c *route.Call) error {
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.PostForm("type"))
	if err != nil {
		return err
	}
	started, err := p.Presentations.Ask(c.Ctx, c.Actor, presentation.Asking{Type: t.ID, Claims: c.PostFormArray("claims")})
	return p.finish(c, err, p.newWalletCheckPage, checks.Path(started.ID), "")
}

func (p *Pages) walletCheckView(c *route.Call) (checks.View, error) {
	check, err := p.Presentations.Get(c.Ctx, c.Actor, route.ID[presentation.CheckID](c, "check_id"))
	if err != nil {
		return checks.View{}, err
	}
	return checks.View{Check: check, Actor: c.Actor, URI: p.Presentations.URIFor(c.Actor, check), Local: p.Site.Loopback()}, nil
}

func (p *Pages) walletCheckPage(c *route.Call) error {
	view, err := p.walletCheckView(c)
	if err != nil {
		return err
	}
	return p.show(c, view.Title(), checks.Page(view))
}

// walletCheckProgress answers 204 while the open page is still true.
func (p *Pages) walletCheckProgress(c *route.Call) error {
	view, err := p.walletCheckView(c)
	if err != nil {
		return err
	}
	if c.Query("phase") == view.Phase() {
		return c.NoContent()
	}
	return p.fragment(c, checks.Live(view), ui.Announce(view.News()))
}
