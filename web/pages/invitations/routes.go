// Package invitations has the staff pages for invitations, including those to found an organisation.
package invitations

import (
	"slices"

	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return slices.Concat(p.invitationRoutes(), p.invitationLinkRoutes(), p.newInvitationRoutes(), p.organisationRoutes())
}
