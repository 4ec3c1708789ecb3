// Package doors has the pages for PINs, cards and passes, their rules and their providers.
package doors

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.accessRoutes(), p.doorCredentialRoutes(), p.doorDetailRoutes(), p.passRoutes(), p.providerRoutes())
}
