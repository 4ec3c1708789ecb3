package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) directGrantRoutes() []route.Route {
	return []route.Route{
		route.Get("/review/grant", route.Issuers, p.pickPersonPage),
		route.Get("/review/grant/:person_id", route.Issuers, p.pickTypePage),
		route.Get("/review/grant/:person_id/:value", route.Issuers, p.directGrantPage),
		route.Post("/review/grant/:person_id/:value", route.Issuers, p.directGrant).Body(fileForm),
	}
}

func (p *Pages) pickPersonPage(c *route.Call) error {
	list, err := p.Accounts.People(c.Ctx, c.Actor, account.PeopleFilter{Search: c.Query("q")}, window(c))
	if err != nil {
		return err
	}
	return p.show(c, "Grant a credential", queue.PickPerson(c.Actor, paged(c, list), filters(c)))
}

func (p *Pages) grantee(c *route.Call) (account.Person, error) {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, personID(c))
	if err != nil {
		return person, err
	}
	return person, c.Actor.RefuseSelf(person.ID, "")
}

func (p *Pages) pickTypePage(c *route.Call) error {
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
	return p.show(c, "Grant a credential", queue.PickType(c.Actor, person, types, grants))
}

func (p *Pages) directGrantPage(c *route.Call) error {
	person, err := p.grantee(c)
	if err != nil {
		return err
	}
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.Param("value"))
	if err != nil {
		return err
	}
	return p.show(c, "Grant "+t.Label, queue.DirectGrant(c.Actor.Org, person, t, form(c, nil)))
}

func (p *Pages) directGrant(c *route.Call) error {
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.Param("value"))
	if err != nil {
		return err
	}
	if err := p.attachImage(c, t); err != nil {
		return reject(c, err, p.directGrantPage)
	}
	g, created, err := p.Reviews.Grant(c.Ctx, c.Actor, personID(c), t.Value, postedClaims(c, t))
	if err == nil && !created {
		return p.divert(c, queue.GrantPath(g.ID), g.Person.Called()+" already holds "+t.Label+", so nothing has changed.")
	}
	return p.finish(c, err, p.directGrantPage, queue.GrantPath(g.ID), g.Person.Called()+" now holds "+t.Label+".")
}
