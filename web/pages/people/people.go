package people

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) peopleRoutes() []route.Route {
	return []route.Route{
		route.Get(address.NewPerson, route.Admins, p.newPersonPage),
		route.Post(address.NewPerson, route.Admins, p.createPerson),
		route.Get(address.Person.Route(), route.Readers, p.personPage),
		route.Get(address.PersonEdit.Route(), route.Admins, p.editPersonPage),
		route.Post(address.PersonEdit.Route(), route.Admins, p.updatePerson),
		route.Post(address.PersonRoles.Route(), route.Admins, p.setAccess),
		route.Get(address.PersonDisable.Route(), route.Admins, p.disablePersonPage),
		route.Post(address.PersonDisable.Route(), route.Admins, p.setDisabled(true, p.disablePersonPage, "They are disabled, and signed out everywhere.")),
		route.Post(address.PersonEnable.Route(), route.Admins, p.setDisabled(false, p.editPersonPage, "They are enabled again.")),
	}
}

func (p pages) newPersonPage(c *route.Call) error {
	types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	return p.Show(c, "Add a person", manage.NewPerson(types, kit.Form(c, kit.Values("welcome", "true", "roles", c.Query("role")))))
}

func readDetails(c *route.Call) account.Details {
	return account.Details{Name: c.PostForm("name"), Email: c.PostForm("email"), ExternalID: c.PostForm("external_id")}
}

func readAccess(c *route.Call) account.Access {
	return account.Access{Roles: kit.Posted[account.Role](c, "roles"), Scopes: kit.Posted[id.Type](c, "scopes")}
}

func (p pages) createPerson(c *route.Call) error {
	person, err := p.Accounts.CreatePerson(c.Ctx, c.Actor, account.NewPerson{Details: readDetails(c), Access: readAccess(c), Welcome: kit.Ticked(c, "welcome")})
	return p.Finish(c, err, p.newPersonPage, address.Person.For(person.ID), person.Name+" has been added.")
}

func (p pages) editPersonPage(c *route.Call) error {
	var page manage.EditPerson
	var err error
	page.Person, err = p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	page.Types, err = p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	person := page.Person
	scopes, err := p.Accounts.Scopes(c.Ctx, c.Actor, person.ID)
	if err != nil {
		return err
	}
	page.Details = kit.FormAt(c, address.PersonEdit.For(person.ID), kit.Values("name", person.Name, "email", person.Email, "external_id", person.ExternalID))
	page.Access = kit.FormAt(c, address.PersonRoles.For(person.ID), url.Values{
		"roles":  slice.Map(person.Roles, func(r account.Role) string { return string(r) }),
		"scopes": slice.Map(scopes, func(t id.Type) string { return string(t) }),
	})
	page.Self = person.ID == c.Actor.Person
	return p.Show(c, "Edit "+person.Called(), manage.EditPersonPage(page))
}

func (p pages) updatePerson(c *route.Call) error {
	err := p.Accounts.UpdatePerson(c.Ctx, c.Actor, kit.PersonID(c), readDetails(c))
	return p.Finish(c, err, p.editPersonPage, address.Person.For(kit.PersonID(c)), "Their details are saved.")
}

func (p pages) setAccess(c *route.Call) error {
	err := p.Accounts.SetAccess(c.Ctx, c.Actor, kit.PersonID(c), readAccess(c))
	next := address.Person.For(kit.PersonID(c))
	if kit.PersonID(c) == c.Actor.Person { // they may no longer be able to open that page
		next = address.Home
	}
	return p.Finish(c, err, p.editPersonPage, next, "The roles and scopes are saved.")
}

func (p pages) disablePersonPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Disable "+person.Called(), manage.DisablePerson(person))
}

func (p pages) setDisabled(disabled bool, again route.Handler, flash string) route.Handler {
	return func(c *route.Call) error {
		return p.Finish(c, p.Accounts.SetDisabled(c.Ctx, c.Actor, kit.PersonID(c), disabled), again, address.Person.For(kit.PersonID(c)), flash)
	}
}
