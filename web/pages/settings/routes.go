// Package settings has an organisation's settings, its single sign-on, and the state of mail and jobs.
package settings

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.settingsRoutes(), p.healthRoutes(), p.staffRoutes(), p.ssoRoutes())
}
