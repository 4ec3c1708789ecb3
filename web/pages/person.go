package pages

import (
	"slices"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) personPage(c *route.Call) (err error) {
	page := manage.Person{Actor: c.Actor}
	page.Person, err = p.Accounts.Person(c.Ctx, c.Actor, personID(c))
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
	page.Doors, err = p.doorsOf(c, page.Person)
	if err != nil {
		return err
	}
	timeline, err := p.Audit.Timeline(c.Ctx, c.Actor, person, window(c))
	if err != nil {
		return err
	}
	page.Timeline = paged(c, timeline)
	return p.show(c, page.Person.Called(), manage.PersonPage(page))
}
