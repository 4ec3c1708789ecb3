// Package entry has the ways in: first set-up, joining, and signing in by password, mailed link or provider.
package entry

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct {
	*kit.Kit
	forwardIdentityCheck route.Handler
}

// Routes returns the routes of this area. A provider sends everyone back to one address,
// so forwardIdentityCheck takes those who left from an invitation and not to sign in.
func Routes(k *kit.Kit, forwardIdentityCheck route.Handler) []route.Route {
	p := pages{k, forwardIdentityCheck}
	return slices.Concat(p.signInRoutes(), p.secondFactorRoutes(), p.joinRoutes(), p.ssoRoutes())
}
