package pages

import (
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) offerRoutes() []route.Route {
	const one = offers.ListPath + "/:offer_id"
	return slices.Concat([]route.Route{
		route.Get(offers.ListPath, route.Readers, p.offersPage),
		route.Get(offers.SearchesPath, route.Readers, p.offerSearchesPage),
		route.Get(offers.NewPath, route.Issuers, p.newOfferPage),
		route.Post(offers.NewPath, route.Issuers, p.createOffer).Body(fileForm),
		route.Post(offers.NewPath+"/preview", route.Issuers, p.previewOffer).Polled(),
		route.Get(one, route.Readers, p.offerPage),
		route.Get(one+"/email", route.Issuers, p.offerEmailPage),
		route.Post(one+"/email", route.Issuers, p.readdressOffer),
		route.Get(one+"/code", route.Issuers, p.offerCodePage),
		route.Post(one+"/code", route.Issuers, p.reissueOfferCode),
		route.Post(one+"/resend", route.Issuers, p.resendOfferRevocation),
		route.Get(one+"/qr", route.Issuers, p.offerQRPage),
		route.Get(one+"/qr/progress", route.Issuers, p.offerQRProgress).Polled(),
	}, p.offerActionRoutes(), p.collectionRoutes(), p.profileRoutes())
}

// newestPage asks for the part of a list that ?page= names.
func newestPage(c *route.Call) filter.Query {
	q := filter.Newest()
	q.Page, q.Limit = pageNumber(c), pageSize
	return q
}

// offerSearch reads the list's search box and filters.
func offerSearch(c *route.Call) filter.Query {
	q := newestPage(c)
	if text := strings.TrimSpace(c.Query("q")); text != "" {
		q.Add("search", filter.Term{Operator: filter.FullText, Value: text})
	}
	for name, column := range map[string]string{"type": "credentialId", "status": "status", "collection": "credentialOfferCollection.id"} {
		if value := c.Query(name); value != "" {
			q.Add(column, filter.Term{Operator: filter.Equal, Value: value})
		}
	}
	return q
}

func (p *Pages) offersPage(c *route.Call) (err error) {
	page := offers.List{Actor: c.Actor, Form: filters(c)}
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	page.Collections, err = p.collectionChoices(c)
	if err != nil {
		return err
	}
	q := offerSearch(c)
	list, err := p.Offers.Browse(c.Ctx, c.Actor, q)
	if err == nil && len(q.Filters) > 0 {
		err = p.Offers.Remember(c.Ctx, c.Actor, q, offers.ListPath, list)
	}
	if err != nil {
		return err
	}
	page.Offers, page.Total, page.AtLeast = paged(c, list), list.Total, list.AtLeast
	return p.show(c, "Offers", offers.ListPage(page))
}

func (p *Pages) offerSearchesPage(c *route.Call) error {
	list, err := p.Offers.Searches(c.Ctx, c.Actor, newestPage(c))
	if err != nil {
		return err
	}
	page := offers.Searches{Actor: c.Actor, Searches: paged(c, list)}
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	page.Collections, err = p.collectionChoices(c)
	if err != nil {
		return err
	}
	return p.show(c, "Searches", offers.SearchesPage(page))
}

func offerInPath(c *route.Call) id.Offer { return route.ID[id.Offer](c, "offer_id") }

// offerPassing reads the path's offer for a page that only makes sense if it passes a rule.
func (p *Pages) offerPassing(c *route.Call, rule offer.Rule) (offer.Offer, error) {
	o, err := p.Offers.Get(c.Ctx, c.Actor, offerInPath(c))
	if err != nil {
		return o, err
	}
	return o, rule(o, c.Actor)
}

func (p *Pages) offerPage(c *route.Call) error {
	o, err := p.Offers.Get(c.Ctx, c.Actor, offerInPath(c))
	if err != nil {
		return err
	}
	activity, err := p.Offers.Activity(c.Ctx, c.Actor, o.ID, newestPage(c))
	if err != nil {
		return err
	}
	return p.show(c, offers.Title(o), offers.DetailPage(offers.Detail{Actor: c.Actor, Offer: o, Timeline: paged(c, activity)}))
}

func (p *Pages) offerEmailPage(c *route.Call) error {
	o, err := p.offerPassing(c, offer.Offer.RequireReaddressable)
	if err != nil {
		return err
	}
	return p.show(c, "Change the email", offers.EmailPage(o, form(c, values("email", o.Email))))
}

func (p *Pages) readdressOffer(c *route.Call) error {
	o, err := p.Offers.Readdress(c.Ctx, c.Actor, offerInPath(c), c.PostForm("email"))
	return p.finish(c, besideEmail(err), p.offerEmailPage, offers.Path(o.ID), "The email is saved. Email the link when you are ready.")
}

func (p *Pages) offerCodePage(c *route.Call) error {
	o, err := p.offerPassing(c, offer.Offer.RequireRecodable)
	if err != nil {
		return err
	}
	return p.show(c, "Reissue the transaction code", offers.CodePage(o))
}

// txCodeNews goes in the flash, which is sealed and is shown once.
func txCodeNews(code string) string {
	return "The transaction code is " + code + ". Note it now, because it is not shown again."
}

func (p *Pages) reissueOfferCode(c *route.Call) error {
	code, err := p.Offers.ReissueTxCode(c.Ctx, c.Actor, offerInPath(c))
	return p.finish(c, err, p.offerPage, offers.Path(offerInPath(c)), txCodeNews(code))
}

func (p *Pages) resendOfferRevocation(c *route.Call) error {
	err := p.Offers.ResendRevocation(c.Ctx, c.Actor, offerInPath(c))
	return p.finish(c, err, p.offerPage, offers.Path(offerInPath(c)), "The revocation email is on its way again.")
}
