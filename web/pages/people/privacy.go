package people

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) privacyRoutes() []route.Route {
	return []route.Route{
		route.Post(address.MyData, route.SignedIn, func(c *route.Call) error { return p.downloadData(c, c.Actor.Person) }),
		route.Post(address.PersonData.Route(), route.Admins, func(c *route.Call) error { return p.downloadData(c, kit.PersonID(c)) }),
		route.Get(address.PersonErase.Route(), route.Admins, p.erasePersonPage),
		route.Post(address.PersonErase.Route(), route.Admins, p.erasePerson),
	}
}

func (p pages) downloadData(c *route.Call, person id.Person) error {
	export, err := p.Privacy.Export(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	c.Download("personal-data.zip", "application/zip")
	return export.WriteZip(c.Ctx, c.Writer)
}

func (p pages) erasePersonPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Erase "+person.Called(), manage.ErasePerson(person, !p.Mail.UsesSMTP()))
}

func (p pages) erasePerson(c *route.Call) error {
	next, flash := address.People, "They have been erased, and their credentials revoked."
	if kit.PersonID(c) == c.Actor.Person {
		next, flash = address.SignIn, "Your account has been erased."
	}
	return p.Finish(c, p.Privacy.Erase(c.Ctx, c.Actor, kit.PersonID(c)), p.erasePersonPage, next, flash)
}
