package queue

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	views "github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) directGrantRoutes() []route.Route {
	return []route.Route{
		route.Get(address.DirectGrant, route.Issuers, p.pickPersonPage),
		route.Get(address.DirectGrantTo.Route(), route.Issuers, p.pickTypePage),
		route.Get(address.DirectGrantOf.Route(), route.Issuers, p.directGrantPage),
		route.Post(address.DirectGrantOf.Route(), route.Issuers, p.directGrant).Body(kit.FileForm),
	}
}

func (p pages) pickPersonPage(c *route.Call) error {
	list, err := p.Accounts.People(c.Ctx, c.Actor, account.PeopleFilter{Search: c.Query("q")}, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Grant a credential", views.PickPerson(c.Actor, kit.Paged(c, list), kit.Filters(c)))
}

func (p pages) grantee(c *route.Call) (account.Person, error) {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return person, err
	}
	return person, c.Actor.RefuseSelf(person.ID, "")
}

func (p pages) pickTypePage(c *route.Call) error {
	person, err := p.grantee(c)
	if err != nil {
		return err
	}
	types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
	if err != nil {
		return err
	}
	grants, err := p.Grants.History(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return err
	}
	return p.Show(c, "Grant a credential", views.PickType(c.Actor, person, types, grants))
}

func (p pages) directGrantPage(c *route.Call) error {
	person, err := p.grantee(c)
	if err != nil {
		return err
	}
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.Param("value"))
	if err != nil {
		return err
	}
	return p.Show(c, "Grant "+t.Label, views.DirectGrant(c.Actor.Org, person, t, kit.Form(c, nil)))
}

func (p pages) directGrant(c *route.Call) error {
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.Param("value"))
	if err != nil {
		return err
	}
	if err := p.AttachImage(c, t); err != nil {
		return kit.Reject(c, err, p.directGrantPage)
	}
	g, created, err := p.Reviews.Grant(c.Ctx, c.Actor, kit.PersonID(c), t.Value, kit.PostedClaims(c, t))
	if err == nil && !created {
		return p.Divert(c, address.Grant.For(g.ID), g.Person.Called()+" already holds "+t.Label+", so nothing has changed.")
	}
	return p.Finish(c, err, p.directGrantPage, address.Grant.For(g.ID), g.Person.Called()+" now holds "+t.Label+".")
}
