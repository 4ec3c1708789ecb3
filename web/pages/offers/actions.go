package offers

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	views "github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// maxChosenOffers is as many as a confirmation's form can carry. It names each, so that an offer made meanwhile is not swept in.
const maxChosenOffers = 5000

func (p pages) offerActionRoutes() []route.Route {
	routes := []route.Route{route.Post(address.ChooseOfferAction, route.Issuers, p.chooseOfferAction)}
	add := func(action views.Action, done string, do func(*route.Call, []id.Offer) error) {
		confirm := func(c *route.Call) error { return p.confirmOfferAction(c, action) }
		routes = append(routes, route.Get(action.Path(), route.Issuers, confirm), route.Post(action.Path(), route.Issuers, func(c *route.Call) error {
			ids := slice.Map(c.PostFormArray("offer"), route.AsID[id.Offer])
			next := backFromOffers(ids)
			if action.Name == views.Delete.Name {
				next = address.Offers
			}
			return p.Finish(c, do(c, ids), confirm, next, ui.Plural(len(ids), "offer is", "offers are")+" "+done+".")
		}))
	}
	add(views.Share, "being emailed", func(c *route.Call, ids []id.Offer) error {
		_, err := p.Invitations.Share(c.Ctx, c.Actor, ids)
		return err
	})
	add(views.Move, "moved", func(c *route.Call, ids []id.Offer) error {
		return p.Offers.Move(c.Ctx, c.Actor, ids, route.AsID[offer.CollectionID](c.PostForm("collection")))
	})
	add(views.Revoke, "revoked", func(c *route.Call, ids []id.Offer) error {
		_, err := p.Offers.Revoke(c.Ctx, c.Actor, ids, c.PostForm("reason"))
		return err
	})
	add(views.Delete, "deleted", func(c *route.Call, ids []id.Offer) error { return p.Offers.Delete(c.Ctx, c.Actor, ids...) })
	return routes
}

func backFromOffers(ids []id.Offer) string {
	if len(ids) == 1 {
		return address.Offer.For(ids[0])
	}
	return address.Offers
}

// chooseOfferAction takes the ticked rows to the page that confirms the button pressed.
func (p pages) chooseOfferAction(c *route.Call) error {
	i := slices.IndexFunc(views.Actions, func(a views.Action) bool { return a.Name == c.PostForm("action") })
	if i < 0 {
		return fault.Invalid("Choose what to do with the offers.")
	}
	return p.Redirect(c, views.Actions[i].Path()+"?"+url.Values{"offer": c.PostFormArray("offer")}.Encode(), "")
}

// chosenOffers are those named, or with ?all= every match of the list's filters.
func (p pages) chosenOffers(c *route.Call) ([]offer.Offer, error) {
	named := c.QueryArray("offer")
	if c.Request.Method == http.MethodPost {
		named = c.PostFormArray("offer")
	}
	if len(named) > 0 {
		return p.Offers.GetAll(c.Ctx, c.Actor, slice.Map(named, route.AsID[id.Offer]))
	}
	if c.Query("all") == "" {
		return nil, nil
	}
	q := offerSearch(c)
	q.Page, q.Limit = 1, maxChosenOffers
	list, err := p.Offers.List(c.Ctx, c.Actor, q)
	if list.More {
		return nil, fault.OverLimit("%s offers match, and a page acts on at most %s at once. Narrow the search.", ui.Count(list.Total), ui.Count(maxChosenOffers))
	}
	return list.Items, err
}

func (p pages) confirmOfferAction(c *route.Call, action views.Action) error {
	chosen, err := p.chosenOffers(c)
	if err != nil {
		return err
	}
	if len(chosen) == 0 {
		return p.Divert(c, address.Offers, "Tick at least one offer first.")
	}
	page := views.Chosen{Action: action, Back: backFromOffers(offer.IDs(chosen)), Form: kit.Form(c, kit.Values("collection", string(chosen[0].CollectionID)))}
	for _, o := range chosen {
		if err := action.Rule(o, c.Actor); err != nil {
			page.LeftOut = append(page.LeftOut, views.LeftOut{Offer: o, Why: err.Error()})
		} else {
			page.Offers = append(page.Offers, o)
		}
	}
	page.Collections, err = p.collectionChoices(c)
	if err != nil {
		return err
	}
	return p.Show(c, page.Title(), views.ConfirmPage(page))
}
