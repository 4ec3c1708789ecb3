package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/route"
)

const accountPath = "/my/account"

func (p *Pages) accountRoutes() []route.Route {
	return []route.Route{
		route.Get(accountPath, route.SignedIn, p.accountPage),
		route.Post(accountPath, route.SignedIn, p.updateAccount),
		route.Post("/my/password", route.SignedIn, p.changePassword),
		route.Post("/my/roles", route.SignedIn, p.requestRole),
		route.Post("/my/sessions/end", route.SignedIn, p.endOtherSessions),
		route.Post("/my/sessions/:session_id/end", route.SignedIn, p.endSession),
	}
}

func (p *Pages) accountPage(c *route.Call) (err error) {
	page := holder.Account{
		Actor:    c.Actor,
		Details:  formAt(c, accountPath, values("name", c.Actor.Name, "email", c.Actor.Email)),
		Password: formAt(c, "/my/password", nil),
		Role:     formAt(c, "/my/roles", nil),
	}
	page.Person, err = p.Accounts.Person(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	page.Sessions, err = p.Accounts.Sessions(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	page.RoleRequests, err = p.Accounts.MyRoleRequests(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	return p.show(c, "Your account", holder.AccountPage(page))
}

func (p *Pages) updateAccount(c *route.Call) error {
	confirming, err := p.Accounts.UpdateSelf(c.Ctx, c.Actor, c.PostForm("name"), c.PostForm("email"))
	flash := "Your details are saved."
	if confirming {
		flash = "We have sent a link to your new address. It takes over once you confirm it."
	}
	return p.finish(c, err, p.accountPage, accountPath, flash)
}

func (p *Pages) changePassword(c *route.Call) error {
	err := p.Accounts.ChangePassword(c.Ctx, c.Actor, c.PostForm("current_password"), c.PostForm("password"))
	return p.finish(c, err, p.accountPage, accountPath, "Your password is saved, and you are signed out everywhere else.")
}

func (p *Pages) requestRole(c *route.Call) error {
	r, err := p.Accounts.RequestRole(c.Ctx, c.Actor, account.RoleInput{Role: account.Role(c.PostForm("role")), Affiliation: c.PostForm("organization")})
	if r.Status == account.RoleApproved {
		return p.finish(c, err, p.accountPage, "/my/catalogue", "You can now request credentials and take on work.")
	}
	return p.finish(c, err, p.accountPage, accountPath, "Your request has gone to the admins. We will email you their answer.")
}

func (p *Pages) endOtherSessions(c *route.Call) error {
	return p.finish(c, p.Accounts.EndSessions(c.Ctx, c.Actor, c.Actor.Person), p.accountPage, accountPath, "You are signed out everywhere else.")
}

func (p *Pages) endSession(c *route.Call) error {
	err := p.Accounts.EndSession(c.Ctx, c.Actor, route.ID[account.SessionID](c, "session_id"))
	return p.finish(c, err, p.accountPage, accountPath, "That browser is signed out.")
}
