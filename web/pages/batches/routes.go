// Package batches has the pages that take a file of recipients from upload to sending, and follow it afterwards.
package batches

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.batchRoutes(), p.batchDraftRoutes(), p.batchSourceRoutes())
}
