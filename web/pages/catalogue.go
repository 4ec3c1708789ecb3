package pages

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) catalogueRoutes() []route.Route {
	return []route.Route{
		route.Get("/my/catalogue", route.SignedIn, p.catalogue),
		route.Get("/my/catalogue/:value", route.SignedIn, p.requestPage),
		route.Post("/my/catalogue/:value", route.Improvers, p.request).Body(review.MaxEvidenceBytes + route.DefaultBody),
		route.Get("/my/requests", route.Improvers, p.myRequests),
		route.Get("/my/requests/:my_request_id", route.SignedIn, p.myRequest),
		route.Get("/evidence/:evidence_id", route.SignedIn, p.evidence),
	}
}

func (p *Pages) loadCatalogue(c *route.Call) (page holder.Catalogue, err error) {
	page.Actor = c.Actor
	page.Standings, err = p.Reviews.Catalogue(c.Ctx, c.Actor)
	if err != nil {
		return page, err
	}
	requests, err := p.Accounts.MyRoleRequests(c.Ctx, c.Actor)
	page.Improver = requests[account.Improver]
	return page, err
}

func (p *Pages) catalogue(c *route.Call) error {
	page, err := p.loadCatalogue(c)
	if err != nil {
		return err
	}
	return p.show(c, "Catalogue", holder.CataloguePage(page))
}

func (p *Pages) requestPage(c *route.Call) error {
	page, err := p.loadCatalogue(c)
	if err != nil {
		return err
	}
	for _, standing := range page.Standings {
		if standing.Type.Value != c.Param("value") {
			continue
		}
		saved := values()
		if standing.Held != nil {
			saved = claimValues(standing.Type.Claims.Asked(), standing.Held.Claims)
		}
		return p.show(c, "Request "+standing.Type.Label, holder.RequestPage(page, standing, form(c, saved)))
	}
	return fault.NotFound("There is no such credential type.")
}

func (p *Pages) request(c *route.Call) error {
	t, err := p.Grants.Type(c.Ctx, c.Actor.Org.ID, c.Param("value"))
	if err != nil {
		return err
	}
	in := review.Asking{Type: t.Value, Note: c.PostForm("note"), Claims: t.Claims.Asked().FromForm(c.PostForm)}
	in.Evidence, err = c.Files("evidence")
	if err != nil {
		return err
	}
	_, err = p.Reviews.Ask(c.Ctx, c.Actor, in)
	return p.finish(c, err, p.requestPage, "/my/requests", "Your request for "+t.Label+" has been sent. We will email you when it is decided.")
}

func (p *Pages) myRequests(c *route.Call) error {
	requests, err := p.Reviews.History(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.show(c, "My requests", holder.RequestsPage(requests))
}

func (p *Pages) myRequest(c *route.Call) error {
	r, err := p.Reviews.Request(c.Ctx, c.Actor, route.ID[id.Request](c, "my_request_id"))
	if err != nil {
		return err
	}
	if r.PersonID != c.Actor.Person {
		return p.redirect(c, "/review/requests/"+string(r.ID), "")
	}
	files, err := p.Reviews.Evidence(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	return p.show(c, "Your request for "+r.Type.Label, holder.RequestDetail(r, files))
}

// evidence is always a download, so that nothing a requester sends can run as a page of ours.
func (p *Pages) evidence(c *route.Call) error {
	file, err := p.Reviews.EvidenceFile(c.Ctx, c.Actor, route.ID[id.File](c, "evidence_id"))
	if err != nil {
		return err
	}
	c.Download(file.SafeName(), file.ContentType)
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}
