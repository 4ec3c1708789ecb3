package offers

import (
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	views "github.com/laurel-portal/laurel/views/offers"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) chooseOfferTypePage(c *route.Call) error {
	types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
	if err != nil {
		return err
	}
	usage, err := p.Offers.TypeUsage(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	latest := map[string]time.Time{}
	for _, u := range usage {
		latest[u.Type] = u.Latest
	}
	return p.Show(c, "New offer", views.ChooseTypePage(c.Actor, types, latest))
}

// draftOffer is the offer that the form describes so far, for the preview. It passes over what is wrong.
func (p pages) draftOffer(c *route.Call) (offer.Offer, error) {
	var o offer.Offer
	var err error
	o.Type, err = p.Grants.Issuable(c.Ctx, c.Actor, c.Request.FormValue("type"))
	if err != nil {
		return o, err
	}
	o.Org = c.Actor.Org
	o.RecipientName = c.PostForm("name")
	o.Email = c.PostForm("email")
	o.Claims = kit.PostedClaims(c, o.Type)
	o.ExpiresAt, _ = offer.ParseExpiry(o.Org, c.PostForm("expires"), p.Now()) // the preview leaves out a bad date
	var ignored fault.Check
	o.SetFacts(&ignored, kit.PostedFacts(c), p.Now())
	o.Profile, err = p.Accounts.Profile(c.Ctx, o.Org.ID, route.AsID[id.Profile](c.PostForm("profile")))
	if fault.Is(err, fault.KindNotFound) {
		o.Profile, err = p.Accounts.Profile(c.Ctx, o.Org.ID, "")
	}
	return o, err
}

func (p pages) newOfferPage(c *route.Call) error {
	if c.Request.FormValue("type") == "" {
		return p.chooseOfferTypePage(c)
	}
	page := views.New{Form: kit.Form(c, kit.Values("send", "true"))}
	var err error
	page.Draft, err = p.draftOffer(c)
	if err != nil {
		return err
	}
	page.Profiles, err = p.Accounts.Profiles(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	page.Collections, err = p.collectionChoices(c)
	if err != nil {
		return err
	}
	return p.Show(c, "Offer "+page.Draft.Type.Label, views.NewPage(page))
}

func (p pages) previewOffer(c *route.Call) error {
	o, err := p.draftOffer(c)
	if err != nil {
		return err
	}
	return p.Fragment(c, views.Preview(o))
}

func postedOffer(c *route.Call, t grant.Type) offer.Making {
	lines := func(name string) []string {
		return strings.FieldsFunc(strings.TrimSpace(c.PostForm(name)), func(r rune) bool { return r == '\r' || r == '\n' })
	}
	return offer.Making{
		Profile: route.AsID[id.Profile](c.PostForm("profile")), Collection: route.AsID[offer.CollectionID](c.PostForm("collection")),
		Items: []offer.Item{{
			Type: t.Value, Name: c.PostForm("name"), Email: c.PostForm("email"),
			Claims: kit.PostedClaims(c, t), Facts: kit.PostedFacts(c), Expires: c.PostForm("expires"),
			Names: lines("names"), W3CTypes: lines("types"), InternalID: c.PostForm("internal_id"), TxCode: kit.Ticked(c, "tx_code"),
		}},
	}
}

func (p pages) createOffer(c *route.Call) error {
	t, err := p.Grants.Issuable(c.Ctx, c.Actor, c.PostForm("type"))
	if err != nil {
		return err
	}
	if err := p.AttachImage(c, t); err != nil {
		return kit.Reject(c, err, p.newOfferPage)
	}
	if err := p.RequireNoBar(c, t, c.PostForm("email"), c.PostForm("name")); err != nil {
		return kit.Reject(c, err, p.newOfferPage)
	}
	create := p.Offers.Create
	if kit.Ticked(c, "send") {
		create = p.Invitations.CreateAndShare
	}
	made, err := create(c.Ctx, c.Actor, postedOffer(c, t))
	if err != nil {
		return kit.Reject(c, besideEmail(err), p.newOfferPage)
	}
	o, news := made.Offers[0], "The offer is ready to hand over."
	if kit.Ticked(c, "send") && o.Email != "" {
		news = "The offer is on its way to " + o.Email + "."
	}
	if o.NeedsTxCode() {
		news += " " + txCodeNews(made.TxCodes[o.ID])
	}
	return p.Redirect(c, address.Offer.For(o.ID), news)
}

// besideEmail keeps the form when an issuer types their own address. Any other refusal of the actor comes again from the page itself.
func besideEmail(err error) error {
	if fault.Is(err, fault.KindForbidden) {
		return fault.Field("email", "%s", err)
	}
	return err
}
