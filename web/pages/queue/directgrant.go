package queue

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/review"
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
		route.Get(address.LastDayPreview.Route(), route.Issuers, p.previewLastDay),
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
	page := views.Direct{Person: person, Giving: views.Giving{Type: t, Form: kit.Form(c, kit.Values(grant.HolderNameField, person.Name))}}
	page.Current, _, err = p.Grants.Current(c.Ctx, p.DB, person.ID, t.ID)
	if err != nil {
		return err
	}
	page.Revocation, _, err = p.Grants.Revocation(c.Ctx, p.DB, person.ID, t.ID)
	if err != nil {
		return err
	}
	return p.Show(c, "Grant "+t.Label, views.DirectGrant(page))
}

func (p pages) previewLastDay(c *route.Call) error {
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.Param("value"))
	if err != nil {
		return err
	}
	return p.Fragment(c, views.LastDay(t, grant.FactsFromForm(c.Query)))
}

func postedGiving(c *route.Call, t grant.Type) review.Giving {
	return review.Giving{
		HolderName: c.PostForm(grant.HolderNameField), Facts: kit.PostedFacts(c), Claims: kit.PostedClaims(c, t), Quiet: kit.Ticked(c, views.QuietField),
	}
}

func (p pages) directGrant(c *route.Call) error {
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.Param("value"))
	if err != nil {
		return err
	}
	if err := p.AttachImage(c, t); err != nil {
		return kit.Reject(c, err, p.directGrantPage)
	}
	g, created, err := p.Reviews.Grant(c.Ctx, c.Actor, kit.PersonID(c), t.Value, postedGiving(c, t))
	if err == nil && !created {
		return p.Divert(c, address.Grant.For(g.ID), g.Person.Called()+" already has "+t.Label+" on record, so nothing has changed.")
	}
	news := g.Person.Called() + " now holds " + t.Label + "."
	if g.Status == grant.Expired {
		news = "Its last day has passed, so it is recorded as expired. Nothing was sent."
	}
	return p.Finish(c, err, p.directGrantPage, address.Grant.For(g.ID), news)
}
