package queue

import (
	"slices"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	views "github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) chosenRoutes() []route.Route {
	return []route.Route{
		route.Post(address.ChosenGrants, route.Issuers, p.chosenPage),
		route.Post(address.ChosenGrantsApply, route.Issuers, p.applyToChosen),
		route.Get(address.PersonSuspend.Route(), route.Issuers, p.suspendPersonPage),
	}
}

func chosenGrants(c *route.Call) []id.Grant {
	return slice.Map(c.PostFormArray("grant"), route.AsID[id.Grant])
}

// chosenPage confirms an act on the grants that were ticked in a list.
func (p pages) chosenPage(c *route.Call) error {
	grants, err := p.Grants.Several(c.Ctx, c.Actor, chosenGrants(c))
	if err != nil {
		return err
	}
	page := views.Chosen{Suspend: c.PostForm("act") == "suspend", Back: address.Grants}
	rule := grant.Grant.RequireRevocable
	if page.Suspend {
		rule = grant.Grant.RequireSuspendable
	}
	page.Grants = grant.Passing(grants, c.Actor, rule)
	page.LeftOut = len(grants) - len(page.Grants)
	if len(page.Grants) == 0 {
		return p.Divert(c, page.Back, "Tick at least one credential that this applies to.")
	}
	return p.Show(c, "Several credentials", views.ChosenPage(page, kit.Form(c, nil)))
}

// suspendPersonPage confirms the suspension of all that a person holds.
func (p pages) suspendPersonPage(c *route.Call) error {
	person, err := p.grantee(c)
	if err != nil {
		return err
	}
	grants, err := p.Grants.History(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return err
	}
	held := slices.DeleteFunc(grants, func(g grant.Grant) bool { return !g.Counts(p.Now()) })
	page := views.Chosen{Suspend: true, Grants: grant.Passing(held, c.Actor, grant.Grant.RequireSuspendable), Back: address.Person.For(person.ID)}
	page.LeftOut = len(held) - len(page.Grants)
	if len(page.Grants) == 0 {
		return p.Divert(c, page.Back, person.Called()+" holds nothing that you can suspend.")
	}
	return p.Show(c, "Suspend what "+person.Called()+" holds", views.ChosenPage(page, kit.Form(c, nil)))
}

func (p pages) applyToChosen(c *route.Call) error {
	ids := slice.Distinct(chosenGrants(c))
	if _, err := p.Grants.Several(c.Ctx, c.Actor, ids); err != nil {
		return err
	}
	apply, status := p.revokeAll, grant.Revoked
	if c.PostForm("act") == "suspend" {
		apply, status = p.suspendAll, grant.Suspended
	}
	news := ui.Plural(len(ids), "credential is", "credentials are") + " " + string(status) + "."
	return p.Finish(c, apply(c, ids...), p.chosenPage, address.Grants+"?status="+string(status), news)
}
