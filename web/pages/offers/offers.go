package offers

import (
	"strings"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) offerRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Offers, route.Readers, p.offersPage),
		route.Get(address.OfferSearches, route.Readers, p.offerSearchesPage),
		route.Get(address.NewOffer, route.Issuers, p.newOfferPage),
		route.Post(address.NewOffer, route.Issuers, p.createOffer).Body(kit.FileForm),
		route.Post(address.NewOfferPreview, route.Issuers, p.previewOffer).Polled(),
		route.Get(address.Offer.Route(), route.Readers, p.offerPage),
		route.Get(address.OfferEmail.Route(), route.Issuers, p.offerEmailPage),
		route.Post(address.OfferEmail.Route(), route.Issuers, p.readdressOffer),
		route.Get(address.OfferCode.Route(), route.Issuers, p.offerCodePage),
		route.Post(address.OfferCode.Route(), route.Issuers, p.reissueOfferCode),
		route.Post(address.OfferResend.Route(), route.Issuers, p.resendOfferRevocation),
		route.Get(address.OfferQR.Route(), route.Issuers, p.offerQRPage),
		route.Get(address.OfferQRProgress.Route(), route.Issuers, p.offerQRProgress).Polled(),
	}
}

// newestPage asks for the part of a list that ?page= names.
func newestPage(c *route.Call) filter.Query {
	q := filter.Newest()
	q.Page, q.Limit = kit.PageNumber(c), kit.PageSize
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

func (p pages) offersPage(c *route.Call) error {
	page := views.List{Actor: c.Actor, Form: kit.Filters(c)}
	var err error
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
		err = p.Offers.Remember(c.Ctx, c.Actor, q, address.Offers, list)
	}
	if err != nil {
		return err
	}
	page.Offers = kit.Paged(c, list)
	page.Total = list.Total
	page.AtLeast = list.AtLeast
	return p.Show(c, "Offers", views.ListPage(page))
}

func (p pages) offerSearchesPage(c *route.Call) error {
	list, err := p.Offers.Searches(c.Ctx, c.Actor, newestPage(c))
	if err != nil {
		return err
	}
	page := views.Searches{Actor: c.Actor, Searches: kit.Paged(c, list)}
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	page.Collections, err = p.collectionChoices(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Searches", views.SearchesPage(page))
}

func offerInPath(c *route.Call) id.Offer { return route.ID[id.Offer](c, "offer_id") }

// offerPassing reads the path's offer for a page that only makes sense if it passes a rule.
func (p pages) offerPassing(c *route.Call, rule offer.Rule) (offer.Offer, error) {
	o, err := p.Offers.Get(c.Ctx, c.Actor, offerInPath(c))
	if err != nil {
		return o, err
	}
	return o, rule(o, c.Actor)
}

func (p pages) offerPage(c *route.Call) error {
	o, err := p.Offers.Get(c.Ctx, c.Actor, offerInPath(c))
	if err != nil {
		return err
	}
	activity, err := p.Offers.Activity(c.Ctx, c.Actor, o.ID, newestPage(c))
	if err != nil {
		return err
	}
	return p.Show(c, views.Title(o), views.DetailPage(views.Detail{Actor: c.Actor, Offer: o, Timeline: kit.Paged(c, activity)}))
}

func (p pages) offerEmailPage(c *route.Call) error {
	o, err := p.offerPassing(c, offer.Offer.RequireReaddressable)
	if err != nil {
		return err
	}
	return p.Show(c, "Change the email", views.EmailPage(o, kit.Form(c, kit.Values("email", o.Email))))
}

func (p pages) readdressOffer(c *route.Call) error {
	o, err := p.offerPassing(c, offer.Offer.RequireReaddressable)
	if err != nil {
		return err
	}
	email := fault.CleanEmail(c.PostForm("email"))
	bar, err := p.Offers.BarAgainst(c.Ctx, c.Actor, o.Type, offer.Addressee{Email: email, Name: o.Name(), SharesAddress: o.SharesAddress})
	if err != nil {
		return err
	}
	if bar.Status != "" {
		refusal := fault.Field("email", "The %s credential of %s is suspended or was revoked, so they could not claim this offer. See their page.", o.Type.Label, email)
		return kit.Reject(c, refusal, p.offerEmailPage)
	}
	o, err = p.Offers.Readdress(c.Ctx, c.Actor, o.ID, email)
	return p.Finish(c, besideEmail(err), p.offerEmailPage, address.Offer.For(o.ID), "The email is saved. Email the link when you are ready.")
}

func (p pages) offerCodePage(c *route.Call) error {
	o, err := p.offerPassing(c, offer.Offer.RequireRecodable)
	if err != nil {
		return err
	}
	return p.Show(c, "Reissue the transaction code", views.CodePage(o))
}

// txCodeNews goes in the flash, which is sealed and is shown once.
func txCodeNews(code string) string {
	return "The transaction code is " + code + ". Note it now, because it is not shown again."
}

func (p pages) reissueOfferCode(c *route.Call) error {
	code, err := p.Offers.ReissueTxCode(c.Ctx, c.Actor, offerInPath(c))
	return p.Finish(c, err, p.offerPage, address.Offer.For(offerInPath(c)), txCodeNews(code))
}

func (p pages) resendOfferRevocation(c *route.Call) error {
	err := p.Offers.ResendRevocation(c.Ctx, c.Actor, offerInPath(c))
	return p.Finish(c, err, p.offerPage, address.Offer.For(offerInPath(c)), "The revocation email is on its way again.")
}
