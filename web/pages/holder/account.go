package holder

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	views "github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) accountRoutes() []route.Route {
	return []route.Route{
		route.Get(address.MyAccount, route.SignedIn, p.accountPage),
		route.Post(address.MyAccount, route.SignedIn, p.updateAccount),
		route.Post(address.MyPassword, route.SignedIn, p.changePassword),
		route.Post(address.MyRoles, route.SignedIn, p.requestRole),
		route.Post(address.MySessionsEnd, route.SignedIn, p.endOtherSessions),
		route.Post(address.MySessionEnd.Route(), route.SignedIn, p.endSession),
	}
}

func (p pages) accountPage(c *route.Call) error {
	page := views.Account{
		Actor:    c.Actor,
		SignIn:   p.SignInAgainFor(c, address.MyAccount),
		Details:  kit.FormAt(c, address.MyAccount, kit.Values("name", c.Actor.Name, "email", c.Actor.Email)),
		Password: kit.FormAt(c, address.MyPassword, nil),
		Role:     kit.FormAt(c, address.MyRoles, nil),
	}
	var err error
	page.Person, err = p.Accounts.Person(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	page.Sessions, err = p.Accounts.Sessions(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.Tokens, err = p.Accounts.Tokens(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.RoleRequests, err = p.Accounts.MyRoleRequests(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Your account"), views.AccountPage(page))
}

func (p pages) updateAccount(c *route.Call) error {
	confirming, err := p.Accounts.UpdateSelf(c.Ctx, c.Actor, c.PostForm("name"), c.PostForm("email"))
	flash := kit.Say(c, "Your details are saved.")
	if confirming {
		flash = kit.Say(c, "We have sent a link to your new address. It takes over once you confirm it.")
	}
	return p.Finish(c, err, p.accountPage, address.MyAccount, flash)
}

func (p pages) changePassword(c *route.Call) error {
	err := p.Accounts.ChangePassword(c.Ctx, c.Actor, c.PostForm("current_password"), c.PostForm("password"), postedReach(c))
	return p.Finish(c, err, p.accountPage, address.MyAccount, kit.Say(c, "Your password is saved, and you are signed out everywhere else."))
}

func (p pages) requestRole(c *route.Call) error {
	r, err := p.Accounts.RequestRole(c.Ctx, c.Actor, account.RoleInput{Role: account.Role(c.PostForm("role")), Affiliation: c.PostForm("organization")})
	if r.Status == account.RoleApproved {
		return p.Finish(c, err, p.accountPage, address.Catalogue, kit.Say(c, "You can now request credentials and take on work."))
	}
	return p.Finish(c, err, p.accountPage, address.MyAccount, kit.Say(c, "Your request has gone to the admins. We will email you their answer."))
}

func (p pages) endOtherSessions(c *route.Call) error {
	flash := kit.Say(c, "You are signed out everywhere else.")
	if postedReach(c) == account.AndTokens {
		flash = kit.Say(c, "You are signed out everywhere else, and your API tokens are revoked.")
	}
	return p.Finish(c, p.Accounts.SignOutElsewhere(c.Ctx, c.Actor, postedReach(c)), p.accountPage, address.MyAccount, flash)
}

func postedReach(c *route.Call) account.Reach {
	return account.Reach(kit.Ticked(c, views.AndTokensField))
}

func (p pages) endSession(c *route.Call) error {
	err := p.Accounts.EndSession(c.Ctx, c.Actor, route.ID[account.SessionID](c, "session_id"))
	return p.Finish(c, err, p.accountPage, address.MyAccount, kit.Say(c, "That browser is signed out."))
}
