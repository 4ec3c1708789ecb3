// Package holder has a person's own pages: their account, tokens, credentials and requests.
package holder

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.accountRoutes(), p.tokenRoutes(), p.myCredentialRoutes(), p.catalogueRoutes(), p.requestRoutes())
}
