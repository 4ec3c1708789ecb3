// Package queue has the pages on which issuers review requests, and grant credentials and change their standing.
package queue

import (
	"slices"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	files := k.GrantFiles(address.Grant.Route(), route.Issuers, func(c *route.Call) (grant.Grant, error) {
		return k.Grants.Keepable(c.Ctx, c.Actor, route.ID[id.Grant](c, "grant_id"))
	})
	return slices.Concat(p.queueRoutes(), p.grantRoutes(), p.actRoutes(), p.chosenRoutes(), p.directGrantRoutes(), files)
}
