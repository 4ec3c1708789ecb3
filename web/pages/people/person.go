package people

import (
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) personPage(c *route.Call) error {
	page := manage.Person{Actor: c.Actor}
	var err error
	page.Person, err = p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	person := page.Person.ID
	page.Grants, err = p.Grants.History(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	page.Requests, err = p.Reviews.History(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	scopes, err := p.Accounts.Scopes(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	page.Scopes, err = p.Grants.TypesWhere(c.Ctx, c.Actor, func(t id.Type) bool { return slices.Contains(scopes, t) })
	if err != nil {
		return err
	}
	page.Readiness, err = p.Teams.Readiness(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	page.Doors, err = p.doorsOf(c, page.Person)
	if err != nil {
		return err
	}
	timeline, err := p.Audit.Timeline(c.Ctx, c.Actor, person, kit.Window(c))
	if err != nil {
		return err
	}
	page.Timeline = kit.Paged(c, timeline)
	return p.Show(c, page.Person.Called(), manage.PersonPage(page))
}

func (p pages) doorsOf(c *route.Call, person account.Person) (doors.Doors, error) {
	var d doors.Doors
	d.Actor, d.Person = c.Actor, person
	var err error
	d.Held, err = p.Doors.Held(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return d, err
	}
	d.Details, err = p.Doors.Details(c.Ctx, c.Actor, person.ID)
	return d, err
}
