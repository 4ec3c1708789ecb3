// Package cards has the pages of a person's card: their own, staff's, and the one that a scan opens.
package cards

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.scanRoutes(), p.cardRoutes(), p.staffRoutes())
}
