package holder

import (
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/review"
	views "github.com/laurel-portal/laurel/views/holder"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) catalogueRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Catalogue, route.SignedIn, p.catalogue),
		route.Get(address.CatalogueType.Route(), route.SignedIn, p.requestPage),
		route.Post(address.CatalogueType.Route(), route.Improvers, p.request).Body(requestBody),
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

// standingOf is where the actor stands with one type.
func (p pages) standingOf(c *route.Call, value string) (review.Standing, error) {
	standings, err := p.Reviews.Catalogue(c.Ctx, c.Actor)
	if err != nil {
		return review.Standing{}, err
	}
	return among(standings, value)
}

func among(standings []review.Standing, value string) (review.Standing, error) {
	at := slices.IndexFunc(standings, func(s review.Standing) bool { return s.Type.Value == value })
	if at < 0 {
		return review.Standing{}, fault.NotFound("There is no such credential type.")
	}
	return standings[at], nil
}

// requestPage starts from a request that was denied or withdrawn, or else from the grant that is being renewed.
func (p pages) requestPage(c *route.Call) error {
	page, err := p.loadCatalogue(c)
	if err != nil {
		return err
	}
	standing, err := among(page.Standings, c.Param("value"))
	if err != nil {
		return err
	}
	form := views.RequestForm{Type: standing.Type, Form: kit.Form(c, nil)}
	if earlier := standing.Earlier; earlier != nil {
		form, err = p.formOf(c, *earlier)
		if err != nil {
			return err
		}
	} else if held := standing.Held; held != nil {
		renewed := grant.Statement{Facts: grant.Facts{AwardedBy: held.AwardedBy}, Claims: held.Claims}
		form.Form = kit.Form(c, kit.StatementValues(standing.Type.Claims.Asked(), renewed))
	}
	return p.Show(c, kit.Say(c, "Request %s", standing.Type.Label), views.RequestPage(page, standing, form))
}

func (p pages) request(c *route.Call) error {
	t, err := p.Grants.Type(c.Ctx, c.Actor.Org.ID, c.Param("value"))
	if err != nil {
		return err
	}
	in, err := postedAsking(c, t)
	if err != nil {
		return err
	}
	_, err = p.Reviews.Ask(c.Ctx, c.Actor, in)
	return p.Finish(c, err, p.requestPage, address.MyRequests, kit.Say(c, "Your request for %s has been sent. We will email you when it is decided.", t.Label))
}
