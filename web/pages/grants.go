package pages

import (
	"strings"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/views/doors"
	"github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) grantRoutes() []route.Route {
	return []route.Route{
		route.Get("/review/credentials", route.Readers, p.grantsPage),
		route.Get("/review/credentials/:grant_id", route.Readers, p.grantPage),
		route.Get("/review/credentials/:grant_id/revoke", route.Issuers, p.revokePage),
		route.Post("/review/credentials/:grant_id/revoke", route.Issuers, p.revoke),
	}
}

// typeOfValue is the type that a filter names. One that is unknown matches nothing, rather than everything.
func typeOfValue(types []grant.Type, value string) id.Type {
	for _, t := range types {
		if t.Value == value {
			return t.ID
		}
	}
	return route.AsID[id.Type](value)
}

func (p *Pages) grantsPage(c *route.Call) (err error) {
	page := queue.Grants{Actor: c.Actor, Form: filters(c)}
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	filter := grant.Filter{Search: c.Query("q"), Type: typeOfValue(page.Types, c.Query("type")), Status: grant.Status(c.Query("status"))}
	list, err := p.Grants.Grants(c.Ctx, c.Actor, filter, window(c))
	if err != nil {
		return err
	}
	page.Grants = paged(c, list)
	return p.show(c, "Credentials", queue.GrantsPage(page))
}

func (p *Pages) loadGrant(c *route.Call) (page queue.Grant, err error) {
	page.Actor = c.Actor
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

func (p *Pages) grantPage(c *route.Call) error {
	page, err := p.loadGrant(c)
	if err != nil {
		return err
	}
	page.Timeline, err = p.Audit.OfGrant(c.Ctx, c.Actor, page.Grant)
	if err != nil {
		return err
	}
	return p.show(c, show.GrantTitle(page.Grant), queue.GrantPage(page))
}

func (p *Pages) revokePage(c *route.Call) error {
	page, err := p.loadGrant(c)
	if err != nil {
		return err
	}
	if err := c.Actor.RefuseSelf(page.Grant.PersonID, ""); err != nil {
		return err
	}
	if page.Grant.Status == grant.Revoked {
		return p.divert(c, queue.GrantPath(page.Grant.ID), "This credential has already been revoked.")
	}
	ending, err := p.Doors.EndingWith(c.Ctx, c.Actor, page.Grant)
	if err != nil {
		return err
	}
	page.AlsoEnds = slice.Map(ending, doors.Ending)
	if shared, err := p.Verifier.HasPage(c.Ctx, c.Actor, page.Grant); err != nil {
		return err
	} else if shared {
		page.AlsoEnds = append(page.AlsoEnds, "The public page that they have turned on says that it is revoked.")
	}
	return p.show(c, "Revoke "+page.Grant.Type.Label, queue.RevokePage(page, form(c, nil)))
}

func (p *Pages) revoke(c *route.Call) error {
	g, err := p.Grants.Grant(c.Ctx, c.Actor, route.ID[id.Grant](c, "grant_id"))
	if err != nil {
		return err
	}
	if err = requireReason(c); err == nil {
		g, err = p.Grants.Revoke(c.Ctx, c.Actor, g.ID, c.PostForm("reason"))
	}
	return p.finish(c, err, p.revokePage, queue.GrantPath(g.ID), "The credential is revoked, and so is every copy of it.")
}

// requireReason asks more of a person than the API asks of a program, since the holder is shown the reason.
func requireReason(c *route.Call) error {
	if strings.TrimSpace(c.PostForm("reason")) == "" {
		return fault.Field("reason", "Enter the reason for revoking.")
	}
	return nil
}
