package settings

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) staffRoutes() []route.Route {
	return []route.Route{
		route.Get(address.StaffSignIn, route.Admins, p.staffSignInPage),
		route.Post(address.StaffSignIn, route.Admins, p.saveStaffRule),
	}
}

func (p pages) staffSignInPage(c *route.Call) (err error) {
	page := manage.StaffSignIn{
		Actor: c.Actor, SignIn: p.SignInAgainFor(c, address.StaffSignIn), Form: kit.Form(c, kit.Values("rule", string(c.Actor.Org.StaffRule))),
	}
	page.Provider, err = p.SSO.Provider(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	page.Without, err = p.Accounts.StaffWithoutFactor(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.ShowSettings(c, "Staff sign-in", manage.StaffSignInPage(page))
}

func (p pages) saveStaffRule(c *route.Call) error {
	err := p.SSO.SetStaffRule(c.Ctx, c.Actor, account.StaffRule(c.PostForm("rule")))
	return p.Finish(c, err, p.staffSignInPage, address.StaffSignIn, "The rule is saved.")
}
