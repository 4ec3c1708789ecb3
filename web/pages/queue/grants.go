package queue

import (
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/doors"
	views "github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) grantRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Grants, route.Readers, p.grantsPage),
		route.Get(address.Grant.Route(), route.Readers, p.grantPage),
		route.Get(address.GrantRevoke.Route(), route.Issuers, p.revokePage),
		route.Post(address.GrantRevoke.Route(), route.Issuers, p.revoke),
	}
}

func (p pages) grantsPage(c *route.Call) error {
	page := views.Grants{Actor: c.Actor, Form: kit.Filters(c)}
	var err error
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	filter := grant.Filter{Search: c.Query("q"), Type: kit.TypeOfValue(page.Types, c.Query("type")), Status: grant.Status(c.Query("status"))}
	list, err := p.Grants.Grants(c.Ctx, c.Actor, filter, kit.Window(c))
	if err != nil {
		return err
	}
	page.Grants = kit.Paged(c, list)
	return p.Show(c, "Credentials", views.GrantsPage(page))
}

func (p pages) loadGrant(c *route.Call) (views.Grant, error) {
	var page views.Grant
	page.Actor = c.Actor
	var err error
	page.Grant, err = p.Grants.Grant(c.Ctx, c.Actor, route.ID[id.Grant](c, "grant_id"))
	if err != nil {
		return page, err
	}
	profiles, err := p.Offers.ProfilesOf(c.Ctx, c.Actor.Org.ID, page.Grant)
	if err != nil {
		return page, err
	}
	page.Profile = profiles[page.Grant.ID]
	page.Copies, err = p.Issuance.Copies(c.Ctx, page.Grant.ID)
	return page, err
}

func (p pages) grantPage(c *route.Call) error {
	page, err := p.loadGrant(c)
	if err != nil {
		return err
	}
	page.Timeline, err = p.Audit.OfGrant(c.Ctx, c.Actor, page.Grant)
	if err != nil {
		return err
	}
	return p.Show(c, show.GrantTitle(page.Grant), views.GrantPage(page))
}

func (p pages) revokePage(c *route.Call) error {
	page, err := p.loadGrant(c)
	if err != nil {
		return err
	}
	if err := c.Actor.RefuseSelf(page.Grant.PersonID, ""); err != nil {
		return err
	}
	if page.Grant.Status == grant.Revoked {
		return p.Divert(c, address.Grant.For(page.Grant.ID), "This credential has already been revoked.")
	}
	ending, err := p.Doors.EndingWith(c.Ctx, c.Actor, page.Grant)
	if err != nil {
		return err
	}
	page.AlsoEnds = slice.Map(ending, doors.Ending)
	shared, err := p.Verifier.HasPage(c.Ctx, c.Actor, page.Grant)
	if err != nil {
		return err
	}
	if shared {
		page.AlsoEnds = append(page.AlsoEnds, "The public page that they have turned on says that it is revoked.")
	}
	return p.Show(c, "Revoke "+page.Grant.Type.Label, views.RevokePage(page, kit.Form(c, nil)))
}

func (p pages) revoke(c *route.Call) error {
	g, err := p.Grants.Grant(c.Ctx, c.Actor, route.ID[id.Grant](c, "grant_id"))
	if err != nil {
		return err
	}
	if err := requireReason(c); err != nil {
		return kit.Reject(c, err, p.revokePage)
	}
	g, err = p.Grants.Revoke(c.Ctx, c.Actor, g.ID, c.PostForm("reason"))
	return p.Finish(c, err, p.revokePage, address.Grant.For(g.ID), "The credential is revoked, and so is every copy of it.")
}

// requireReason asks more of a person than the API asks of a program, since the holder is shown the reason.
func requireReason(c *route.Call) error {
	if strings.TrimSpace(c.PostForm("reason")) == "" {
		return fault.Field("reason", "Enter the reason for revoking.")
	}
	return nil
}
