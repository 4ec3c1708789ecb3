package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/manage"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) homeRoutes() []route.Route {
	return []route.Route{
		route.Get("/", route.Public, p.home),
		route.Get("/images/:image_id", route.Public, p.image).AnyOrigin().Polled(),
	}
}

func (p *Pages) home(c *route.Call) error {
	signedIn, err := p.visitor(c)
	switch {
	case err != nil:
		return err
	case !signedIn:
		return p.redirect(c, "/sign-in", "")
	case c.Actor.Is(account.Issuer, account.Auditor):
	case c.Actor.Is(account.Proposer):
		return p.redirect(c, workflowsPath, "")
	default:
		return p.redirect(c, "/my/credentials", "")
	}
	few := core.Window{Limit: 5}
	home := manage.Home{Actor: c.Actor}
	if home.Waiting, err = p.Reviews.Queue(c.Ctx, c.Actor, review.Filter{Status: review.Pending}, few); err != nil {
		return err
	}
	if home.Expiring, err = p.Credentials.Grants(c.Ctx, c.Actor, credential.GrantFilter{Status: credential.Expiring}, few); err != nil {
		return err
	}
	if home.Types, err = p.Credentials.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead); err != nil {
		return err
	}
	return p.show(c, "Home", manage.HomePage(home))
}

func (p *Pages) image(c *route.Call) error {
	file, err := p.Accounts.Image(c.Ctx, route.ID[id.File](c, "image_id"))
	if err != nil {
		return err
	}
	c.Header("Cache-Control", "public, max-age=31536000, immutable")
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}
