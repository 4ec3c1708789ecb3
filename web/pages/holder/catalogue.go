package holder

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/review"
	views "github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) catalogueRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Catalogue, route.SignedIn, p.catalogue),
		route.Get(address.CatalogueType.Route(), route.SignedIn, p.requestPage),
		route.Post(address.CatalogueType.Route(), route.Improvers, p.request).Body(review.MaxEvidenceBytes + route.DefaultBody),
		route.Get(address.MyRequests, route.Improvers, p.myRequests),
		route.Get(address.MyRequest.Route(), route.SignedIn, p.myRequest),
		route.Get(address.Evidence.Route(), route.SignedIn, p.evidence),
	}
}

func (p pages) loadCatalogue(c *route.Call) (views.Catalogue, error) {
	var page views.Catalogue
	page.Actor = c.Actor
	var err error
	page.Standings, err = p.Reviews.Catalogue(c.Ctx, c.Actor)
	if err != nil {
		return page, err
	}
	requests, err := p.Accounts.MyRoleRequests(c.Ctx, c.Actor)
	page.Improver = requests[account.Improver]
	return page, err
}

func (p pages) catalogue(c *route.Call) error {
	page, err := p.loadCatalogue(c)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Catalogue"), views.CataloguePage(page))
}

func (p pages) requestPage(c *route.Call) error {
	page, err := p.loadCatalogue(c)
	if err != nil {
		return err
	}
	for _, standing := range page.Standings {
		if standing.Type.Value != c.Param("value") {
			continue
		}
		saved := kit.Values()
		if standing.Held != nil {
			saved = kit.ClaimValues(standing.Type.Claims.Asked(), standing.Held.Claims)
		}
		return p.Show(c, kit.Say(c, "Request %s", standing.Type.Label), views.RequestPage(page, standing, kit.Form(c, saved)))
	}
	return fault.NotFound("There is no such credential type.")
}

func (p pages) request(c *route.Call) error {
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
	return p.Finish(c, err, p.requestPage, address.MyRequests, kit.Say(c, "Your request for %s has been sent. We will email you when it is decided.", t.Label))
}

func (p pages) myRequests(c *route.Call) error {
	requests, err := p.Reviews.History(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "My requests"), views.RequestsPage(requests))
}

func (p pages) myRequest(c *route.Call) error {
	r, err := p.Reviews.Request(c.Ctx, c.Actor, route.ID[id.Request](c, "my_request_id"))
	if err != nil {
		return err
	}
	if r.PersonID != c.Actor.Person {
		return p.Redirect(c, address.Request.For(r.ID), "")
	}
	files, err := p.Reviews.Evidence(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Your request for %s", r.Type.Label), views.RequestDetail(r, files))
}

// evidence is always a download, so that nothing a requester sends can run as a page of ours.
func (p pages) evidence(c *route.Call) error {
	file, err := p.Reviews.EvidenceFile(c.Ctx, c.Actor, route.ID[id.File](c, "evidence_id"))
	if err != nil {
		return err
	}
	c.Download(file.SafeName(), file.ContentType)
	c.Data(http.StatusOK, file.ContentType, file.Content)
	return nil
}
