package pages

import (
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) privacyRoutes() []route.Route {
	const one = peoplePath + "/:person_id"
	return []route.Route{
		route.Post("/my/data", route.SignedIn, func(c *route.Call) error { return p.downloadData(c, c.Actor.Person) }),
		route.Post(one+"/data", route.Admins, func(c *route.Call) error { return p.downloadData(c, personID(c)) }),
		route.Get(one+"/erase", route.Admins, p.erasePersonPage),
		route.Post(one+"/erase", route.Admins, p.erasePerson),
	}
}

func (p *Pages) downloadData(c *route.Call, person id.Person) error {
	export, err := p.Privacy.Export(c.Ctx, c.Actor, person)
	if err != nil {
		return err
	}
	c.Download("personal-data.zip", "application/zip")
	return export.WriteZip(c.Ctx, c.Writer)
}

func (p *Pages) erasePersonPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, personID(c))
	if err != nil {
		return err
	}
	return p.show(c, "Erase "+person.Called(), manage.ErasePerson(person, !p.Mail.UsesSMTP()))
}

func (p *Pages) erasePerson(c *route.Call) error {
	next, flash := peoplePath, "They have been erased, and their credentials revoked."
	if personID(c) == c.Actor.Person {
		next, flash = "/sign-in", "Your account has been erased."
	}
	return p.finish(c, p.Privacy.Erase(c.Ctx, c.Actor, personID(c)), p.erasePersonPage, next, flash)
}
