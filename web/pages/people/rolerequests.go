package people

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) roleRequestRoutes() []route.Route {
	return []route.Route{
		route.Get(address.RoleRequests, route.Admins, p.roleRequestsPage),
		route.Post(address.RoleRequest.Route(), route.Admins, p.decideRole),
	}
}

func (p pages) roleRequestsPage(c *route.Call) error {
	filter := account.RoleFilter{Status: account.RolePending, Search: c.Query("q")}
	if c.Query("status") == string(account.RoleRefused) {
		filter.Status = account.RoleRefused
	}
	list, err := p.Accounts.RoleRequests(c.Ctx, c.Actor, filter, kit.Window(c))
	if err != nil {
		return err
	}
	tabs, err := p.PeopleTabs(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Role requests", manage.RoleRequestsPage(c.Actor, tabs, kit.Paged(c, list), kit.Filters(c)))
}

func (p pages) decideRole(c *route.Call) error {
	r, err := p.Accounts.DecideRole(c.Ctx, c.Actor, kit.PersonID(c), account.Role(c.PostForm("role")), account.RoleStatus(c.PostForm("status")))
	next, flash := address.RoleRequests, r.Person.Called()+" is now "+r.Role.WithArticle()+"."
	if r.Status != account.RoleApproved {
		flash = "The request of " + r.Person.Called() + " is denied."
	} else if r.Role == account.Issuer {
		next, flash = address.PersonEdit.For(r.PersonID), flash+" Now choose the types they may issue."
	}
	return p.Finish(c, err, p.roleRequestsPage, next, flash)
}
