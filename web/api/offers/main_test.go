package offers_test

import (
	"testing"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const base = "/api/v1/credential-offers"

type object = webtest.Object

// fixture is an organisation with the type first_aid, and its admin's token.
type fixture struct {
	*apptest.Org
	server  *webtest.Server
	api     *webtest.Client
	aid     grant.Type
	profile string
}

func setUp(t testing.TB) fixture {
	s := webtest.Start(t)
	f := fixture{Org: s.NewOrg("north"), server: s}
	f.api = s.API(f.Admin)
	f.aid = f.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "full_name"}, grant.Definition{Name: "level", Type: grant.Number}))
	f.profile = f.api.Get("/api/v1/organisation-profiles").Expect(200).At("data.0.id")
	return f
}

// body asks for offers, which are of first_aid unless they say otherwise.
func (f fixture) body(items ...object) object {
	for _, item := range items {
		if item["credentialId"] == nil {
			item["credentialId"] = "first_aid"
		}
	}
	return object{"correlationId": "north", "organisationProfileId": f.profile, "credentialOffers": items}
}

func (f fixture) create(items ...object) *webtest.Response { return f.api.Post(base, f.body(items...)) }

// offer makes one, and returns its id.
func (f fixture) offer(email string) string {
	return f.create(object{"email": email}).Expect(200).At("0.id")
}

func (f fixture) get(offer string) *webtest.Response {
	return f.api.Get(base + "/" + offer).Expect(200)
}

func (f fixture) scan(offer string) apptest.Scan {
	return f.Scan(f.api.Get(base + "/" + offer + "/claim").Expect(200).At("uri"))
}

func (f fixture) share(offers ...string) *webtest.Response {
	return f.api.Post(base+"/share-with-email", object{"credentialOfferIds": offers})
}

func (f fixture) revoke(offers ...string) *webtest.Response {
	return f.api.JSON("PATCH", base+"/revoke", object{"credentialOfferIds": offers, "revocationReason": "Made in error"})
}

// offerOf is the offer that was made for a grant.
func (f fixture) offerOf(grantID id.Grant) (offer string) {
	apptest.Must("", f.DB.QueryRowContext(f.Ctx, "SELECT id FROM offers WHERE grant_id = ?", grantID).Scan(&offer))(f.T)
	return offer
}
