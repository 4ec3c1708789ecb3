package people

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// accountRoutes are for when someone's account may have been taken, or they are locked out of it.
func (p pages) accountRoutes() []route.Route {
	return []route.Route{
		route.Get(address.PersonSignOut.Route(), route.Admins, p.signOutPage),
		route.Post(address.PersonSignOut.Route(), route.Admins, p.signOut),
		route.Get(address.PersonFactorsReset.Route(), route.Admins, p.resetFactorsPage),
		route.Post(address.PersonFactorsReset.Route(), route.Admins, p.resetFactors),
	}
}

func (p pages) signOutPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Sign out "+person.Called(), manage.SignOutPage(person))
}

func (p pages) signOut(c *route.Call) error {
	err := p.Accounts.SignOutEverywhere(c.Ctx, c.Actor, kit.PersonID(c))
	return p.Finish(c, err, p.editPersonPage, address.Person.For(kit.PersonID(c)), "They are signed out everywhere, and their API tokens are revoked.")
}

func (p pages) resetFactorsPage(c *route.Call) error {
	person, err := p.Accounts.Person(c.Ctx, c.Actor, kit.PersonID(c))
	if err != nil {
		return err
	}
	if err := p.Accounts.RequireRecent(c.Actor); err != nil {
		return err
	}
	return p.Show(c, "Remove second factors", manage.ResetFactorsPage(person))
}

func (p pages) resetFactors(c *route.Call) error {
	err := p.Factors.Reset(c.Ctx, c.Actor, kit.PersonID(c))
	return p.Finish(c, err, p.editPersonPage, address.Person.For(kit.PersonID(c)), "Their second factors are removed.")
}
