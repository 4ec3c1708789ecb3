// Package invite has what a recipient sees on opening an invitation: the identity check, the QR code, accepting and declining.
package invite

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.inviteRoutes(), p.inviteAnswerRoutes(), p.keepRoutes(), p.identityCallbackRoutes(), p.inviteCheckRoutes())
}

// ForwardIdentityCheck sends someone who has come back from a provider on to the site that began their identity check.
func ForwardIdentityCheck(k *kit.Kit) route.Handler {
	p := pages{k}
	return p.orCheckOver(p.forwardIdentityCheck)
}
