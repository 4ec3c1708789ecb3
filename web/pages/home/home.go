package home

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) homeRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Home, route.Public, p.home),
		route.Get(address.Image.Route(), route.Public, p.image).AnyOrigin().Polled(),
	}
}

func (p pages) home(c *route.Call) error {
	signedIn, err := p.Visitor(c)
	switch {
	case err != nil:
		return err
	case !signedIn:
		return p.Redirect(c, address.SignIn, "")
	case c.Actor.HasStaffPages():
		return p.staffHome(c)
	case c.Actor.Holds(account.Checker) && !c.Actor.Holds(account.Improver):
		return p.Redirect(c, address.Cards, "")
	}
	return p.Redirect(c, address.MyCredentials, "")
}

var homeRows = paging.Window{Limit: 5}

func (p pages) staffHome(c *route.Call) error {
	by := c.Actor
	home := manage.Home{Actor: by, Demo: p.Demo != nil}
	var err error
	home.Todos, err = p.Todos(c)
	if err != nil {
		return err
	}
	if by.Is(account.Issuer, account.Auditor) {
		home.Waiting, err = p.Reviews.Queue(c.Ctx, by, review.Filter{Status: review.Pending}, homeRows)
		if err != nil {
			return err
		}
		home.Expiring, err = p.Grants.Grants(c.Ctx, by, grant.Filter{Status: grant.Expiring}, homeRows)
		if err != nil {
			return err
		}
	}
	home.Standing, err = p.TeamStanding(c)
	if err != nil {
		return err
	}
	if by.Holds(account.Proposer) {
		home.Workflows, err = p.Workflows.Proposals(c.Ctx, by, workflow.Live, homeRows)
		if err != nil {
			return err
		}
	}
	if by.Is(account.Admin) {
		home.Checklist, err = p.Dashboard.Checklist(c.Ctx, by)
		if err != nil {
			return err
		}
	}
	if by.Is(account.Auditor) {
		home.Figures, err = p.Dashboard.Figures(c.Ctx, by)
		if err != nil {
			return err
		}
	}
	return p.Show(c, "Home", manage.HomePage(home))
}

func (p pages) image(c *route.Call) error {
	file, err := p.Accounts.Image(c.Ctx, route.ID[id.File](c, "image_id"))
	if err != nil {
		return err
	}
	c.Header("Cache-Control", "public, max-age=31536000, immutable")
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}
