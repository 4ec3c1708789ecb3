// Package home has the first page and the search of everything.
package home

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.homeRoutes(), p.searchRoutes(), lookRoutes())
}
