package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/route"
)

const roleRequestsPath = "/manage/role-requests"

func (p *Pages) roleRequestRoutes() []route.Route {
	return []route.Route{
		route.Get(roleRequestsPath, route.Admins, p.roleRequestsPage),
		route.Post(roleRequestsPath+"/:person_id", route.Admins, p.decideRole),
	}
}

func (p *Pages) roleRequestsPage(c *route.Call) error {
	filter := account.RoleFilter{Status: account.RolePending, Search: c.Query("q")}
	if c.Query("status") == string(account.RoleRefused) {
		filter.Status = account.RoleRefused
	}
	list, err := p.Accounts.RoleRequests(c.Ctx, c.Actor, filter, window(c))
	if err != nil {
		return err
	}
	tabs, err := p.peopleTabs(c)
	if err != nil {
		return err
	}
	return p.show(c, "Role requests", manage.RoleRequestsPage(c.Actor, tabs, paged(c, list), filters(c)))
}

func (p *Pages) decideRole(c *route.Call) error {
	r, err := p.Accounts.DecideRole(c.Ctx, c.Actor, personID(c), account.Role(c.PostForm("role")), account.RoleStatus(c.PostForm("status")))
	next, flash := roleRequestsPath, r.Person.Called()+" is now "+r.Role.WithArticle()+"."
	if r.Status != account.RoleApproved {
		flash = "The request of " + r.Person.Called() + " is denied."
	} else if r.Role == account.Issuer {
		next, flash = show.PersonPath(r.PersonID)+"/edit", flash+" Now choose the types they may issue."
	}
	return p.finish(c, err, p.roleRequestsPage, next, flash)
}
