// Package people has the staff pages for people: their details, roles, data and erasure.
package people

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.accountRoutes(), p.listRoutes(), p.peopleRoutes(), p.privacyRoutes(), p.roleRequestRoutes())
}
