package queue

import (
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) grantRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Grants, route.Readers, p.grantsPage),
		route.Get(address.GrantsExport, route.Readers, p.exportGrants),
		route.Get(address.Grant.Route(), route.Readers, p.grantPage),
	}
}

func (p pages) grantsPage(c *route.Call) error {
	page := views.Grants{Actor: c.Actor, Form: kit.Filters(c)}
	var err error
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	list, err := p.Grants.Grants(c.Ctx, c.Actor, grantFilter(c, page.Types), kit.Window(c))
	if err != nil {
		return err
	}
	page.Grants = kit.Paged(c, list)
	return p.Show(c, "Credentials", views.GrantsPage(page))
}

func grantFilter(c *route.Call, types []grant.Type) grant.Filter {
	return grant.Filter{Search: c.Query("q"), Type: kit.TypeOfValue(types, c.Query("type")), Status: grant.Status(c.Query("status"))}
}

func (p pages) exportGrants(c *route.Call) error {
	types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	ids, err := p.Grants.AllOf(c.Ctx, c.Actor, grantFilter(c, types))
	if err != nil {
		return err
	}
	return c.Export(p.Exports.Grants(c.Ctx, c.Actor, ids, c.Query("format")))
}

func grantID(c *route.Call) id.Grant { return route.ID[id.Grant](c, "grant_id") }

func (p pages) grantPage(c *route.Call) (err error) {
	page := views.Grant{Actor: c.Actor}
	page.Grant, err = p.Grants.Grant(c.Ctx, c.Actor, grantID(c))
	if err != nil {
		return err
	}
	page.Copies, err = p.Issuance.Copies(c.Ctx, page.Grant.ID)
	if err != nil {
		return err
	}
	page.RestoredAs, err = p.Grants.RestoredAs(c.Ctx, p.DB, page.Grant)
	if err != nil {
		return err
	}
	page.Timeline, err = p.Audit.OfGrant(c.Ctx, c.Actor, page.Grant)
	if err != nil {
		return err
	}
	return p.Show(c, show.GrantTitle(page.Grant), views.GrantPage(page))
}
