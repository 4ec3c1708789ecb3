// Package register is the API for the record of who holds what, under /api/v1.
package register

import (
	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

const (
	grantsPath  = "/api/v1/grants"
	peoplePath  = "/api/v1/people"
	teamsPath   = "/api/v1/teams"
	matrixPath  = "/api/v1/matrix"
	importsPath = "/api/v1/imports"
)

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	h := handlers{a}
	const grant, team = grantsPath + "/:grant_id", teamsPath + "/:team_id"
	return route.Table{
		Name: "register", Prefixes: []string{grantsPath, peoplePath, teamsPath, matrixPath, importsPath},
		Identify: route.Bearer(a.Bearer), Refuse: envelope.Refuse,
		Routes: []route.Route{
			route.Get(grantsPath, route.Readers, h.listGrants),
			route.Get(grantsPath+"/export", route.Readers, h.exportGrants),
			route.Post(grantsPath+"/suspend", route.Issuers, h.onMany(h.suspend)).Body(route.BulkBody),
			route.Post(grantsPath+"/revoke", route.Issuers, h.onMany(h.revoke)).Body(route.BulkBody),

			route.Get(grant, route.Readers, h.getGrant),
			route.Patch(grant, route.Issuers, h.correct),
			route.Post(grant+"/suspend", route.Issuers, h.onOne(h.suspend)),
			route.Post(grant+"/revoke", route.Issuers, h.onOne(h.revoke)),
			route.Post(grant+"/reinstate", route.Issuers, h.onOne(h.reinstate)),
			route.Post(grant+"/restore", route.Issuers, h.onOne(h.restore)),

			route.Get(grant+address.CertificateFile, route.SignedIn, h.file(h.Certificates.PDF)),
			route.Get(grant+address.BadgeFile, route.SignedIn, h.file(h.Badges.JSON)),
			route.Get(grant+address.BakedBadgeFile, route.SignedIn, h.file(h.Badges.PNG)),

			route.Get(peoplePath, route.Readers, h.listPeople),
			route.Post(peoplePath+"/:person_id/card", route.Issuers, h.newCard),
			route.Get(matrixPath, route.ReadersAndManagers, h.matrix),
			route.Get(matrixPath+"/export", route.ReadersAndManagers, h.exportMatrix),

			route.Get(teamsPath, route.Admins, h.listTeams),
			route.Post(teamsPath, route.Admins, h.createTeam).Body(route.BulkBody),
			route.Get(team, route.Admins, h.getTeam),
			route.Put(team, route.Admins, h.updateTeam).Body(route.BulkBody),
			route.Delete(team, route.Admins, h.deleteTeam),

			route.Post(importsPath, route.Admins, h.runImport).Body(sheet.MaxBytes),
			route.Post(importsPath+"/:import_id/withdraw", route.Admins, h.withdrawImport),
		},
	}
}
