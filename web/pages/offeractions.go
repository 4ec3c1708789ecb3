package pages

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// maxChosenOffers is as many as a confirmation's form can carry. It names each, so that an offer made meanwhile is not swept in.
const maxChosenOffers = 5000

func (p *Pages) offerActionRoutes() []route.Route {
	routes := []route.Route{route.Post(offers.ListPath+"/choose", route.Issuers, p.chooseOfferAction)}
	add := func(action offers.Action, done string, do func(*route.Call, []id.Offer) error) {
		confirm := func(c *route.Call) error { return p.confirmOfferAction(c, action) }
		routes = append(routes, route.Get(action.Path(), route.Issuers, confirm), route.Post(action.Path(), route.Issuers, func(c *route.Call) error {
			ids := slice.Map(c.PostFormArray("offer"), route.AsID[id.Offer])
			next := backFromOffers(ids)
			if action.Name == offers.Delete.Name {
				next = offers.ListPath
			}
			return p.finish(c, do(c, ids), confirm, next, ui.Plural(len(ids), "offer is", "offers are")+" "+done+".")
		}))
	}
	add(offers.Share, "being emailed", func(c *route.Call, ids []id.Offer) error {
		_, err := p.Invitations.Share(c.Ctx, c.Actor, ids)
		return err
	})
	add(offers.Move, "moved", func(c *route.Call, ids []id.Offer) error {
		return p.Offers.Move(c.Ctx, c.Actor, ids, route.AsID[offer.CollectionID](c.PostForm("collection")))
	})
	add(offers.Revoke, "revoked", func(c *route.Call, ids []id.Offer) error {
		_, err := p.Offers.Revoke(c.Ctx, c.Actor, ids, c.PostForm("reason"))
		return err
	})
	add(offers.Delete, "deleted", func(c *route.Call, ids []id.Offer) error { return p.Offers.Delete(c.Ctx, c.Actor, ids...) })
	return routes
}

func backFromOffers(ids []id.Offer) string {
	if len(ids) == 1 {
		return offers.Path(ids[0])
	}
	return offers.ListPath
}

// chooseOfferAction takes the ticked rows to the page that confirms the button pressed.
func (p *Pages) chooseOfferAction(c *route.Call) error {
	i := slices.IndexFunc(offers.Actions, func(a offers.Action) bool { return a.Name == c.PostForm("action") })
	if i < 0 {
		return fault.Invalid("Choose what to do with the offers.")
	}
	return p.redirect(c, offers.Actions[i].Path()+"?"+url.Values{"offer": c.PostFormArray("offer")}.Encode(), "")
}

// chosenOffers are those named, or with ?all= every match of the list's filters.
func (p *Pages) chosenOffers(c *route.Call) ([]offer.Offer, error) {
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

func (p *Pages) confirmOfferAction(c *route.Call, action offers.Action) error {
	chosen, err := p.chosenOffers(c)
	if err != nil {
		return err
	}
	if len(chosen) == 0 {
		return p.divert(c, offers.ListPath, "Tick at least one offer first.")
	}
	page := offers.Chosen{Action: action, Back: backFromOffers(offer.IDs(chosen)), Form: form(c, values("collection", string(chosen[0].CollectionID)))}
	for _, o := range chosen {
		if err := action.Rule(o, c.Actor); err != nil {
			page.LeftOut = append(page.LeftOut, offers.LeftOut{Offer: o, Why: err.Error()})
		} else {
			page.Offers = append(page.Offers, o)
		}
	}
	page.Collections, err = p.collectionChoices(c)
	if err != nil {
		return err
	}
	return p.show(c, page.Title(), offers.ConfirmPage(page))
}
