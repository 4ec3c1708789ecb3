package webtest

import (
	"fmt"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/filter"
)

func init() { dressers = append(dressers, dressOffers) }

func dressOffers(st *Stage) {
	t, slug := st.T, st.Org.Org.Slug
	profile := apptest.Must(st.Accounts.SaveProfile(st.Ctx, st.Admin, "", account.ProfileInput{Name: "academy-" + slug}))(t)
	collection := apptest.Must(st.Offers.SaveCollection(st.Ctx, st.Admin, "", "course-"+slug))(t)
	o := apptest.Must(st.Offers.Create(st.Ctx, st.Admin, offer.Making{
		Profile: profile.ID, Collection: collection.ID, Items: []offer.Item{{Type: st.Kind.Value, Email: "recipient-" + slug + "@example.org", TxCode: true}},
	}))(t).Offers[0]
	search := filter.Newest()
	search.Add("email", filter.Term{Operator: filter.Equal, Value: o.Email})
	apptest.Must(st.Offers.Search(st.Ctx, st.Admin, search, "/manage/offers"))(t)
	st.Params["offer_id"], st.Params["collection_id"], st.Params["profile_id"] = string(o.ID), string(collection.ID), string(profile.ID)

	const api = "/api/v1/credential-offers"
	chosen := fmt.Sprintf(`{"credentialOfferIds": [%q], "credentialOfferId": %[1]q, "revocationReason": "Sample reason"}`, o.ID)
	for _, call := range []string{"PATCH " + api + "/revoke", "POST " + api + "/share-with-email", "POST " + api + "/resend-revocation-email"} {
		st.Bodies[call] = chosen
	}
	st.Bodies["PATCH "+api+"/:offer_id"] = `{"email": "elsewhere@example.org"}`
	st.Bodies["POST "+api] = fmt.Sprintf(`{"correlationId": %q, "organisationProfileId": %q, "credentialOffers": [{"credentialId": %q}]}`, slug, profile.ID, st.Kind.Value)
	for _, action := range []string{"share", "move", "revoke", "delete"} {
		st.Bodies["POST /manage/offers/"+action] = "reason=Sample&offer=" + string(o.ID)
	}
}
