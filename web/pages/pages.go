// Package pages gathers the HTML handlers. Each folder is one area of the portal, and its templates are in views.
// The areas share kit and import nothing of each other. Their addresses are in app/platform/address.
package pages

import (
	"net/http"
	"slices"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/web/pages/audit"
	"github.com/laurel-portal/laurel/web/pages/batches"
	"github.com/laurel-portal/laurel/web/pages/cards"
	"github.com/laurel-portal/laurel/web/pages/checks"
	"github.com/laurel-portal/laurel/web/pages/demo"
	"github.com/laurel-portal/laurel/web/pages/doors"
	"github.com/laurel-portal/laurel/web/pages/entry"
	"github.com/laurel-portal/laurel/web/pages/holder"
	"github.com/laurel-portal/laurel/web/pages/home"
	"github.com/laurel-portal/laurel/web/pages/imports"
	"github.com/laurel-portal/laurel/web/pages/invitations"
	"github.com/laurel-portal/laurel/web/pages/invite"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/pages/offers"
	"github.com/laurel-portal/laurel/web/pages/people"
	"github.com/laurel-portal/laurel/web/pages/proof"
	"github.com/laurel-portal/laurel/web/pages/queue"
	"github.com/laurel-portal/laurel/web/pages/reference"
	"github.com/laurel-portal/laurel/web/pages/security"
	"github.com/laurel-portal/laurel/web/pages/settings"
	"github.com/laurel-portal/laurel/web/pages/tasks"
	"github.com/laurel-portal/laurel/web/pages/teams"
	"github.com/laurel-portal/laurel/web/pages/types"
	"github.com/laurel-portal/laurel/web/pages/webhooks"
	"github.com/laurel-portal/laurel/web/route"
)

// Demo turns on the demo's own pages.
type Demo = kit.Demo

// Table returns the routes. sample is nil except in the demo.
func Table(a *app.App, sample *Demo) route.Table {
	k := kit.New(a, sample)
	routes := slices.Concat(
		home.Routes(k),
		entry.Routes(k, invite.ForwardIdentityCheck(k)),
		holder.Routes(k),
		security.Routes(k),
		invite.Routes(k),
		proof.Routes(k),
		queue.Routes(k),
		checks.Routes(k),
		cards.Routes(k),
		tasks.Routes(k),
		offers.Routes(k),
		invitations.Routes(k),
		batches.Routes(k),
		people.Routes(k),
		teams.Routes(k),
		imports.Routes(k),
		types.Routes(k),
		doors.Routes(k),
		webhooks.Routes(k),
		settings.Routes(k),
		audit.Routes(k),
		reference.Routes(k),
		demo.Routes(k),
	)
	k.SetRoutes(routes)
	for i, r := range routes {
		if r.Method != http.MethodGet {
			routes[i].Handle = withForm(r.Handle)
		}
	}
	return route.Table{Name: "pages", Identify: k.Identify, Cookies: true, Refuse: k.Refuse, Routes: routes}
}

func withForm(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		if err := c.ParseForm(); err != nil {
			return err
		}
		return handle(c)
	}
}
