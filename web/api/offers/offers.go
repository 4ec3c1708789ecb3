// Package offers is the API for credential offers, their collections and organisation profiles, under /api/v1.
package offers

import (
	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

const (
	base            = "/api/v1/credential-offers"
	collectionsPath = "/api/v1/credential-offer-collections"
	profilesPath    = "/api/v1/organisation-profiles"
)

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	h := handlers{a}
	return route.Table{
		Name: "offers", Prefixes: []string{base, collectionsPath, profilesPath}, Identify: route.Bearer(a.Bearer), Refuse: envelope.Refuse,
		Routes: []route.Route{
			route.Get(base, route.Readers, h.list),
			route.Post(base, route.Issuers, h.create).Body(route.BulkBody),
			route.Get(base+"/correlation-ids", route.Readers, h.correlationIDs),
			route.Get(base+"/search-history", route.Readers, h.searchHistory),
			route.Get(base+"/type-usage", route.Readers, h.typeUsage),
			route.Post(base+"/share-with-email", route.Issuers, h.share).Body(route.BulkBody),
			route.Post(base+"/resend-revocation-email", route.Issuers, h.resendRevocation),
			route.Post(base+"/image-upload", route.Issuers, h.uploadImage).Body(upload.MaxAPIBytes + route.DefaultBody),
			route.Patch(base+"/revoke", route.Issuers, h.revoke).Body(route.BulkBody),

			route.Get(base+"/:offer_id", route.Readers, h.fetch),
			route.Delete(base+"/:offer_id", route.Issuers, h.delete),
			route.Patch(base+"/:offer_id", route.Issuers, h.update),
			route.Get(base+"/:offer_id/claim", route.Issuers, h.claim),
			route.Get(base+"/:offer_id/claim-with-pass", route.Public, h.claimWithPass).AnyOrigin(),
			route.Post(base+"/:offer_id/tx-code", route.Issuers, h.reissueTxCode),
			route.Get(base+"/:offer_id/activity", route.Readers, h.activity),
			route.Get(base+"/:offer_id/status", route.Public, h.status).AnyOrigin().Polled(),

			route.Get(collectionsPath, route.Readers, h.listCollections),
			route.Post(collectionsPath, route.Issuers, h.createCollection),
			route.Get(profilesPath, route.Readers, h.listProfiles),
			route.Post(profilesPath, route.Admins, h.createProfile),
		},
	}
}
