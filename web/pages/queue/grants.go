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
	filter := grant.Filter{Search: c.Query("q"), Type: kit.TypeOfValue(page.Types, c.Query("type")), Status: grant.Status(c.Query("status"))}
	list, err := p.Grants.Grants(c.Ctx, c.Actor, filter, kit.Window(c))
	if err != nil {
		return err
	}
	page.Grants = kit.Paged(c, list)
	return p.Show(c, "Credentials", views.GrantsPage(page))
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
