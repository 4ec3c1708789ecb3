// Package checks has the pages on which staff ask a wallet to present a credential.
package checks

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/presentation"
	views "github.com/laurel-portal/laurel/views/checks"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	askers, readers := route.Roles(account.Issuer, account.Checker), route.Roles(account.Issuer, account.Auditor, account.Checker)
	return []route.Route{
		route.Get(address.Checks, route.Readers, p.walletChecksPage),
		route.Get(address.NewCheck, askers, p.newWalletCheckPage),
		route.Post(address.NewCheck, askers, p.startWalletCheck),
		route.Get(address.Check.Route(), readers, p.walletCheckPage),
		route.Get(address.CheckProgress.Route(), readers, p.walletCheckProgress).Polled(),
	}
}

func (p pages) walletChecksPage(c *route.Call) error {
	page := views.List{Actor: c.Actor, Form: kit.Filters(c)}
	var err error
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	filter := presentation.Filter{Type: kit.TypeOfValue(page.Types, c.Query("type")), Status: presentation.Status(c.Query("status"))}
	list, err := p.Presentations.List(c.Ctx, c.Actor, filter, kit.Window(c))
	if err != nil {
		return err
	}
	page.Checks = kit.Paged(c, list)
	return p.Show(c, "Checks", views.ListPage(page))
}

// newWalletCheckPage asks for the type, and then for its claims.
func (p pages) newWalletCheckPage(c *route.Call) error {
	value := c.Request.FormValue("type")
	if value == "" {
		types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, func(t id.Type) bool { return c.Actor.MayIssue(t) || c.Actor.Holds(account.Checker) })
		if err != nil {
			return err
		}
		return p.Show(c, "New check", views.ChooseType(c.Actor, types))
	}
	t, err := p.askable(c, value)
	if err != nil {
		return err
	}
	return p.Show(c, "Check "+t.Label, views.ChooseClaims(c.Actor, t, kit.Form(c, nil)))
}

func (p pages) askable(c *route.Call, value string) (grant.Type, error) {
	if c.Actor.Holds(account.Checker) {
		return p.Grants.Type(c.Ctx, c.Actor.Org.ID, value)
	}
	return p.Grants.Issuable(c.Ctx, c.Actor, value)
}

func (p pages) startWalletCheck(c *route.Call) error {
	t, err := p.askable(c, c.PostForm("type"))
	if err != nil {
		return err
	}
	started, err := p.Presentations.Ask(c.Ctx, c.Actor, presentation.Asking{Type: t.ID, Claims: c.PostFormArray("claims")})
	return p.Finish(c, err, p.newWalletCheckPage, address.Check.For(string(started.ID)), "")
}

func (p pages) walletCheckView(c *route.Call) (views.View, error) {
	check, err := p.Presentations.Get(c.Ctx, c.Actor, route.ID[presentation.CheckID](c, "check_id"))
	if err != nil {
		return views.View{}, err
	}
	return views.View{Check: check, Actor: c.Actor, URI: p.Presentations.URIFor(c.Actor, check), Local: p.Site.Loopback()}, nil
}

func (p pages) walletCheckPage(c *route.Call) error {
	view, err := p.walletCheckView(c)
	if err != nil {
		return err
	}
	return p.Show(c, view.Title(), views.Page(view))
}

// walletCheckProgress answers 204 while the open page is still true.
func (p pages) walletCheckProgress(c *route.Call) error {
	view, err := p.walletCheckView(c)
	if err != nil {
		return err
	}
	if c.Query("phase") == view.Phase() {
		return c.NoContent()
	}
	return p.Fragment(c, views.Live(view), ui.Announce(view.News()))
}
