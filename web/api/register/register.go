// Package register is the API for the record of who holds what, under /api/v1.
package register

import (
	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

const grantsPath = "/api/v1/grants"

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	h := handlers{a}
	const grant = grantsPath + "/:grant_id"
	return route.Table{
		Name: "register", Prefixes: []string{grantsPath}, Identify: route.Bearer(a.Bearer), Refuse: envelope.Refuse,
		Routes: []route.Route{
			route.Get(grantsPath, route.Readers, h.listGrants),
			route.Post(grantsPath+"/suspend", route.Issuers, h.onMany(h.suspend)).Body(route.BulkBody),
			route.Post(grantsPath+"/revoke", route.Issuers, h.onMany(h.revoke)).Body(route.BulkBody),

			route.Get(grant, route.Readers, h.getGrant),
			route.Patch(grant, route.Issuers, h.correct),
			route.Post(grant+"/suspend", route.Issuers, h.onOne(h.suspend)),
			route.Post(grant+"/revoke", route.Issuers, h.onOne(h.revoke)),
			route.Post(grant+"/reinstate", route.Issuers, h.onOne(h.reinstate)),
			route.Post(grant+"/restore", route.Issuers, h.onOne(h.restore)),
		},
	}
}
