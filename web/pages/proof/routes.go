// Package proof has the pages that show whether a credential is genuine: /verify, a holder's public page and its certificate.
package proof

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.verifyRoutes(), p.receiptRoutes())
}
