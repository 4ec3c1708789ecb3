package pages

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

const peoplePath = "/manage/people"

func (p *Pages) peopleRoutes() []route.Route {
	const one = peoplePath + "/:person_id"
	return []route.Route{
		route.Get(peoplePath, route.Readers, p.peoplePage),
		route.Get(peoplePath+"/new", route.Admins, p.newPersonPage),
		route.Post(peoplePath+"/new", route.Admins, p.createPerson),
		route.Get(one, route.Readers, p.personPage),
		route.Get(one+"/edit", route.Admins, p.editPersonPage),
		route.Post(one+"/edit", route.Admins, p.updatePerson),
		route.Post(one+"/roles", route.Admins, p.setAccess),
		route.Get(one+"/disable", route.Admins, p.disablePersonPage),
		route.Post(one+"/disable", route.Admins, p.setDisabled(true, p.disablePersonPage, "They are disabled, and signed out everywhere.")),
		route.Post(one+"/enable", route.Admins, p.setDisabled(false, p.editPersonPage, "They are enabled again.")),
		route.Post(one+"/sign-out", route.Admins, p.signOutPerson),
	}
}

func personID(c *route.Call) id.Person { return route.ID[id.Person](c, "person_id") }

func (p *Pages) peopleTabs(c *route.Call) ([]ui.NavItem, error) {
	counts, err := p.waiting(c)
	return p.tabs(c, ui.NavItem{Label: "Everyone", Href: peoplePath}, ui.NavItem{Label: "Role requests", Href: roleRequestsPath, Count: counts[peoplePath]}), err
}

func (p *Pages) peoplePage(c *route.Call) error {
	filter := account.PeopleFilter{Search: c.Query("q"), Role: account.Role(c.Query("role"))}
	if filter.Role == "disabled" {
		filter.Role, filter.Disabled = "", true
	}
	list, err := p.Accounts.People(c.Ctx, c.Actor, filter, window(c))
	if err != nil {
		return err
	}
	tabs, err := p.peopleTabs(c)
	if err != nil {
		return err
	}
	return p.show(c, "People", manage.PeoplePage(c.Actor, tabs, paged(c, list), filters(c)))
}

func (p *Pages) newPersonPage(c *route.Call) error {
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return p.show(c, "Add a person", manage.NewPerson(types, form(c, values("welcome", "true", "roles", c.Query("role")))))
}

func readDetails(c *route.Call) account.Details {
	return account.Details{Name: c.PostForm("name"), Email: c.PostForm("email"), ExternalID: c.PostForm("external_id")}
}

func readAccess(c *route.Call) account.Access {
	return account.Access{Roles: posted[account.Role](c, "roles"), Scopes: posted[id.Type](c, "scopes")}
}

func (p *Pages) createPerson(c *route.Call) error {
	person, err := p.Accounts.CreatePerson(c.Ctx, c.Actor, account.NewPerson{Details: readDetails(c), Access: readAccess(c), Welcome: ticked(c, "welcome")})
	return p.finish(c, err, p.newPersonPage, show.PersonPath(person.ID), person.Name+" has been added.")
}

func (p *Pages) editPersonPage(c *route.Call) (err error) {
	var page manage.EditPerson
	page.Person, err = p.Accounts.Person(c.Ctx, c.Actor, personID(c))
	if err != nil {
		return err
	}
	page.Types, err = p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	person, path := page.Person, show.PersonPath(page.Person.ID)
	scopes, err := p.Accounts.Scopes(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return err
	}
	page.Details = formAt(c, path+"/edit", values("name", person.Name, "email", person.Email, "external_id", person.ExternalID))
	page.Access = formAt(c, path+"/roles", url.Values{
		"roles":  slice.Map(person.Roles, func(r account.Role) string { return string(r) }),
		"scopes": slice.Map(scopes, func(t id.Type) string { return string(t) }),
	})
	return p.show(c, "Edit "+person.Called(), manage.EditPersonPage(page))
}

func (p *Pages) updatePerson(c *route.Call) error {
	err := p.Accounts.UpdatePerson(c.Ctx, c.Actor, personID(c), readDetails(c))
	return p.finish(c, err, p.editPersonPage, show.PersonPath(personID(c)), "Their details are saved.")
}

func (p *Pages) setAccess(c *route.Call) error {
	err := p.Accounts.SetAccess(c.Ctx, c.Actor, personID(c), readAccess(c))
	next := show.PersonPath(personID(c))
	if personID(c) == c.Actor.Person { // they may no longer be able to open that page
		next = "/"
	}
	return p.finish(c, err, p.editPersonPage, next, "The roles and scopes are saved.")
}

func (p *Pages) disablePersonPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, personID(c))
	if err != nil {
		return err
	}
	return p.show(c, "Disable "+person.Called(), manage.DisablePerson(person))
}

func (p *Pages) setDisabled(disabled bool, again route.Handler, flash string) route.Handler {
	return func(c *route.Call) error {
		return p.finish(c, p.Accounts.SetDisabled(c.Ctx, c.Actor, personID(c), disabled), again, show.PersonPath(personID(c)), flash)
	}
}

func (p *Pages) signOutPerson(c *route.Call) error {
	return p.finish(c, p.Accounts.EndSessions(c.Ctx, c.Actor, personID(c)), p.editPersonPage, show.PersonPath(personID(c)), "They are signed out everywhere.")
}
