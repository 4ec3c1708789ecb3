// Package offers has the staff pages for offers, their collections and issuer profiles.
package offers

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.offerRoutes(), p.offerActionRoutes(), p.collectionRoutes(), p.profileRoutes())
}
