package invite

import (
	"net/url"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	views "github.com/laurel-portal/laurel/views/invite"
	"github.com/laurel-portal/laurel/views/proof"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

var stepOf = map[grant.Way]string{grant.AsCertificate: address.InviteCertificate, grant.OnLinkedIn: address.InviteLinkedIn}

// giver answers a recipient who holds a grant, and has passed every guard.
type giver func(c *route.Call, view views.View, source event.Source, g grant.Grant) error

func (p pages) keepRoutes() (routes []route.Route) {
	for _, step := range []struct {
		path string
		give giver
	}{
		{address.InviteCertificate, p.giveCertificate}, {address.InviteLinkedIn, p.giveLinkedIn}, {address.InviteBadge, p.giveBadge},
	} {
		page := p.keepPage(step.path, step.give)
		routes = append(routes, route.Get(step.path, route.Public, page), route.Post(step.path, route.Public, func(c *route.Call) error {
			token, err := p.Invitations.Keep(c.Ctx, kit.LinkToken(c), c.PostForm("tx_code"))
			return p.Finish(c, err, page, step.path+"?after=form&t="+url.QueryEscape(string(token)), "")
		}))
	}
	return routes
}

// keepPage gives at once to someone who has nothing to accept and no code to enter.
func (p pages) keepPage(path string, give giver) route.Handler {
	return func(c *route.Call) error {
		view, err := p.lookAtInvite(c)
		if err != nil {
			return err
		}
		if view.Keepable() != nil { // the invite page says why
			return p.Redirect(c, view.Back(), "")
		}
		if !view.ReadyToKeep() {
			return p.showInvite(c, view.Redemption, view.Title(c.Ctx), views.KeepPage(view, path))
		}
		g, err := p.Invitations.Kept(c.Ctx, view.Redemption)
		if err != nil {
			return err
		}
		return give(c, view, event.From(g.Org, event.ByRecipient), g)
	}
}

func (p pages) giveCertificate(c *route.Call, view views.View, source event.Source, g grant.Grant) error {
	if c.Query("after") == "form" { // a download alone would leave the form on the screen
		file := address.InviteCertificate + "?t=" + url.QueryEscape(string(kit.LinkToken(c)))
		c.Header("Refresh", "0; url="+file)
		return p.showInvite(c, view.Redemption, view.Title(c.Ctx), views.ToCertificate(view, file))
	}
	return p.Certificate(c, source, g)
}

func (p pages) giveBadge(c *route.Call, _ views.View, source event.Source, g grant.Grant) error {
	return c.Attach(p.Badges.PNG(c.Ctx, source, g))
}

func (p pages) giveLinkedIn(c *route.Call, view views.View, source event.Source, g grant.Grant) error {
	link, err := p.Certificates.Link(c.Ctx, source, g)
	if err != nil {
		return err
	}
	if c.Query("after") == "form" {
		return p.showInvite(c, view.Redemption, view.Title(c.Ctx), views.ToLinkedIn(view, proof.LinkedIn(g, link)))
	}
	return p.Redirect(c, proof.LinkedIn(g, link), "")
}
