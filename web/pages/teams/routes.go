// Package teams has the pages of teams, and the matrix of who lacks what.
package teams

import (
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

type pages struct{ *kit.Kit }

// Routes returns the routes of this area.
func Routes(k *kit.Kit) []route.Route {
	p := pages{k}
	return []route.Route{
		route.Get(address.Matrix, route.ReadersAndManagers, p.matrixPage),
		route.Get(address.MatrixExport, route.ReadersAndManagers, p.exportMatrix),
		route.Post(address.MatrixDigest, route.ReadersAndManagers, p.chooseDigest),

		route.Get(address.Teams, route.Admins, p.teamsPage),
		route.Get(address.NewTeam, route.Admins, p.teamForm),
		route.Post(address.NewTeam, route.Admins, p.saveTeam),
		route.Get(address.Team.Route(), route.Admins, p.teamPage),
		route.Get(address.TeamEdit.Route(), route.Admins, p.teamForm),
		route.Post(address.TeamEdit.Route(), route.Admins, p.saveTeam),
		route.Get(address.TeamDelete.Route(), route.Admins, p.deleteTeamPage),
		route.Post(address.TeamDelete.Route(), route.Admins, p.deleteTeam),

		route.Get(address.MyTeamJoin.Route(), route.SignedIn, p.joinPage),
		route.Post(address.MyTeamJoin.Route(), route.SignedIn, p.join),
	}
}
