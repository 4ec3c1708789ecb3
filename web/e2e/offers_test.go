package e2e_test

import (
	"encoding/base64"
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestEachFormatAndVersionOfAnOfferIsClaimedAndThenSeenRevoked(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	const api = "/api/v1/credential-offers"
	for _, f := range []format.Format{format.SDJWT, format.JWTVC, format.LDPVC} {
		for draft, version := range map[string]string{"": "1.0", "13": "draft13", "11": "draft11"} {
			if f == format.SDJWT && draft == "11" {
				continue
			}
			t.Run(string(f)+" "+version, func(t *testing.T) {
				t.Parallel()
				s := webtest.Start(t)
				org := s.NewOrg("north")
				org.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "level", Type: grant.Number}), func(in *grant.TypeInput) { in.Format = f })
				admin := s.API(org.Admin)
				made := admin.Post(api, webtest.Object{
					"correlationId": "north", "organisationProfileId": admin.Post("/api/v1/organisation-profiles", webtest.Object{"name": "Academy"}).At("id"),
					"credentialOffers": []webtest.Object{{
						"credentialId": "first_aid", "claims": webtest.Object{"level": 2}, "txCode": true,
						"credentialNames": []string{"Gold award"}, "credentialTypes": []string{"GoldAward", "VerifiableCredential"},
					}},
				}).Expect(200)
				uri := admin.Get(api + "/" + made.At("0.id") + "/claim?draft=" + draft).Expect(200).At("uri")
				held := apptest.Must(wallet.Claim(t, uri, wallet.Options{TxCode: made.At("0.txCodeValue")}))(t)
				require.Equal(t, []string{version, wallet.Valid, "2"}, []string{held.Version, held.Status, string(held.Claims["level"])})
				if f != format.SDJWT {
					require.Equal(t, []string{"VerifiableCredential", "FirstAidCredential", "GoldAward"}, held.Types)
					require.Equal(t, "Gold award", w3cName(t, held))
				}
				admin.JSON("PATCH", api+"/revoke", webtest.Object{"credentialOfferIds": []string{made.At("0.id")}, "revocationReason": "Made in error"}).Expect(200)
				require.Equal(t, wallet.Revoked, apptest.Must(wallet.Check(t, held))(t).Status)
			})
		}
	}
}

func w3cName(t *testing.T, held wallet.Result) string {
	var content struct {
		Name string
		VC   struct{ Name string }
	}
	raw := []byte(held.Credential)
	if raw[0] == '"' {
		raw = apptest.Must(base64.RawURLEncoding.DecodeString(strings.Split(held.Text(), ".")[1]))(t)
	}
	require.NoError(t, json.Unmarshal(raw, &content))
	return content.Name + content.VC.Name
}

func TestAnIssuerMakesAnOfferHandsItOverAndRevokesIt(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := webtest.Start(t)
	org := s.NewOrg("north")
	aid := org.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "course", Label: "Course", Required: true}))
	page := signIn(t, s, org.Issuer("ines", aid))
	page.Go(s.URL + "/manage/offers")
	page.Click("New offer")
	page.Click("First aid")
	page.Fill("Name", "Zoë Fletcher")
	page.Fill("Course", "Paediatric")
	page.WaitText("Paediatric") // in the preview, since a field's value is not text
	require.Empty(t, page.Axe())
	page.Click("Create offer")

	page.Click("Show QR code")
	held := apptest.Must(wallet.Claim(t, page.ScanQR(), wallet.Options{Notify: "credential_accepted"}))(t)
	page.WaitText("Added to the wallet")
	page.Click("Back to the offer")
	page.WaitText("Wallet confirmed it was added")
	require.Empty(t, page.Axe())

	page.Go(s.URL + "/manage/offers?q=zoe")
	page.Check("Select Zoë Fletcher")
	page.Click("Revoke")
	page.Fill("Reason", "Made in error")
	page.Click("Revoke 1 offer")
	page.WaitText("1 offer is revoked")
	require.Equal(t, wallet.Revoked, apptest.Must(wallet.Check(t, held))(t).Status)
	require.Empty(t, page.Errors())
}
