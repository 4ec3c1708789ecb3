package wallet_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/web/webtest"
)

// flow is a wallet written against the wire, which has read a QR code.
type flow struct {
	*webtest.Client
	org                    *apptest.Org
	issuer, offerURL, code string
	key                    *ecdsa.PrivateKey
}

func startFlow(t *testing.T) flow {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("power_tools")
	ada := o.Person("ada")
	o.Grant(ada, o.Type("first_aid"), nil)
	f := flow{Client: s.Stranger(), org: o, issuer: s.URL + "/o/north", key: apptest.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)}
	redeemed := f.Post("/api/invitation/v1/redeem", webtest.Object{"token": o.LastToken(ada.Email), "redemptionBaseUrl": s.URL}).Expect(200)
	f.offerURL = apptest.Must(url.Parse(redeemed.At("credentialOfferUrl")))(t).Query().Get("credential_offer_uri")
	require.Equal(t, f.issuer+"/offers/"+redeemed.At("correlationId"), f.offerURL)
	f.code = f.Get(f.offerURL).Expect(200).At("grants." + flowGrant + ".pre-authorized_code")
	return f
}

const flowGrant = "urn:ietf:params:oauth:grant-type:pre-authorized_code"

func (f flow) exchange(code string, more ...string) *webtest.Response {
	return f.Form(f.issuer+"/token", webtest.Values(append(more, "grant_type", flowGrant, "pre-authorized_code", code, "resource", f.issuer)...))
}

func (f flow) authorised() *webtest.Client {
	return f.With("Authorization", "Bearer "+f.exchange(f.code).Expect(200).At("access_token"))
}

func (f flow) nonce() secret.Token {
	return secret.Token(f.Post(f.issuer+"/nonce", nil).Expect(200).At("c_nonce"))
}

func (f flow) proof(audience string, age time.Duration, nonce secret.Token) string {
	return apptest.KeyProof(f.org.T, f.key, jwt.Claims{Audience: jwt.Audience{audience}, IssuedAt: jwt.NewNumericDate(f.org.Now().Add(-age))}, nonce)
}

func (f flow) ask(c *webtest.Client, configuration string, proofs ...string) *webtest.Response {
	return c.Post(f.issuer+"/credential", webtest.Object{"credential_configuration_id": configuration, "proofs": webtest.Object{"jwt": proofs}})
}

func (f flow) requireError(r *webtest.Response, status int, code string) {
	f.org.T.Helper()
	require.Equal(f.org.T, code, r.Expect(status).At("error"), "%s", r)
}

func TestMetadataIsAtBothWellKnownFormsAndIgnoresTheHostHeader(t *testing.T) {
	f := startFlow(t)
	for _, name := range []string{"openid-credential-issuer", "oauth-authorization-server"} {
		inserted := f.With("Host", "other.example.org").Get("/.well-known/" + name + "/o/north").Expect(200)
		require.Equal(t, inserted.Body, f.Get("/o/north/.well-known/"+name).Expect(200).Body)
		require.Equal(t, "*", inserted.Header.Get("Access-Control-Allow-Origin"))
		require.Contains(t, inserted.Body, `issuer":"`+f.issuer+`"`)
		require.NotContains(t, inserted.Body, "null")
		f.Get("/.well-known/" + name + "/o/nowhere").Expect(404)
	}
	require.NotContains(t, f.Get("/.well-known/openid-configuration/o/north").Expect(404).Body, "<html")
	f.Post("/o/nowhere/nonce", nil).Expect(404)
}

func TestOfferCanBeReadUntilItsCodeIsUsed(t *testing.T) {
	f := startFlow(t)
	require.Equal(t, f.code, f.Get(f.offerURL).At("grants."+flowGrant+".pre-authorized_code"))
	require.Equal(t, "no-store", f.exchange(f.code).Expect(200).Header.Get("Cache-Control"))
	f.Get(f.offerURL).Expect(404)
	f.requireError(f.exchange(f.code), 400, "invalid_grant")
}

func TestBadTokenRequestsGetOAuthErrorsAndSpendNothing(t *testing.T) {
	f := startFlow(t)
	f.requireError(f.Form(f.issuer+"/token", nil), 400, "invalid_request")
	f.requireError(f.Form(f.issuer+"/token", webtest.Values("grant_type", "password")), 400, "unsupported_grant_type")
	f.requireError(f.exchange(""), 400, "invalid_request")
	f.requireError(f.exchange(f.code, "tx_code", "123456"), 400, "invalid_request")
	for _, forged := range []string{"junk", f.code + "A", f.offerURL[strings.LastIndex(f.offerURL, "/")+1:], string(f.nonce())} {
		f.requireError(f.exchange(forged), 400, "invalid_grant")
	}
	f.org.NewOrg("south")
	for _, other := range []string{"/o/south/token", "/o/north/draft13/token"} {
		f.requireError(f.Form(other, webtest.Values("grant_type", flowGrant, "pre-authorized_code", f.code)), 400, "invalid_grant")
	}
	f.exchange(f.code).Expect(200)
}

func TestCodeTokenAndNonceEachRunOut(t *testing.T) {
	f := startFlow(t)
	f.org.Time.Advance(issuance.CodeLife)
	f.requireError(f.exchange(f.code), 400, "invalid_grant")
	f.org.Time.Reset()

	old := f.nonce()
	f.org.Time.Advance(issuance.NonceLife)
	c := f.authorised()
	f.requireError(f.ask(c, "first_aid", f.proof(f.issuer, 0, old)), 400, "invalid_nonce")
	f.org.Time.Advance(issuance.TokenLife)
	late := f.ask(c, "first_aid", f.proof(f.issuer, 0, f.nonce()))
	f.requireError(late, 401, "invalid_token")
	require.Contains(t, late.Header.Get("WWW-Authenticate"), "invalid_token")
}

func TestBadCredentialRequestsGetTheProtocolsErrorsAndReachTheTimeline(t *testing.T) {
	f := startFlow(t)
	c := f.authorised()
	good := f.proof(f.issuer, 0, f.nonce())
	parts := strings.Split(good, ".")
	unsigned := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none","typ":"openid4vci-proof+jwt"}`)) + "." + parts[1] + "."
	altered := parts[0] + "." + strings.Split(f.proof(f.issuer, 0, f.nonce()), ".")[1] + "." + parts[2]

	f.requireError(f.ask(f.Client, "first_aid", good), 401, "invalid_token")
	f.requireError(f.ask(f.With("Authorization", "Bearer "+f.code), "first_aid", good), 401, "invalid_token")
	f.requireError(c.Post(f.issuer+"/credential", "{"), 400, "invalid_credential_request")
	f.requireError(f.ask(c, "", good), 400, "invalid_credential_request")
	f.requireError(f.ask(c, "power_tools", good), 400, "unknown_credential_configuration")
	f.requireError(f.ask(c, "first_aid"), 400, "invalid_proof")
	for _, bad := range []string{"junk", unsigned, altered, f.proof(f.issuer+"/", 0, f.nonce()), f.proof(f.issuer, time.Hour, f.nonce()), f.proof(f.issuer, -time.Hour, f.nonce())} {
		f.requireError(f.ask(c, "first_aid", bad), 400, "invalid_proof")
	}
	f.requireError(f.ask(c, "first_aid", f.proof(f.issuer, 0, "made-up")), 400, "invalid_nonce")
	require.Equal(t, 7, f.org.Count("events JOIN event_notes ON event_id = id WHERE type = 'wallet.failed' AND code = 'invalid_proof'"))

	require.True(t, strings.HasSuffix(f.ask(c, "first_aid", good).Expect(200).At("credentials.0.credential"), "~"))
	f.requireError(f.ask(c, "first_aid", good), 401, "invalid_token")
}

func TestNotificationsAreIdempotent(t *testing.T) {
	f := startFlow(t)
	c := f.authorised()
	copyID := f.ask(c, "first_aid", f.proof(f.issuer, 0, f.nonce())).Expect(200).At("notification_id")
	notify := func(c *webtest.Client, id, what string) *webtest.Response {
		return c.Post(f.issuer+"/notification", webtest.Object{"notification_id": id, "event": what})
	}
	notify(c, copyID, "credential_accepted").Expect(204)
	notify(c, copyID, "credential_accepted").Expect(204)
	require.Equal(t, 1, f.org.Count("events WHERE type = 'wallet.credential_accepted'"))
	f.requireError(notify(c, "other", "credential_accepted"), 400, "invalid_notification_id")
	f.requireError(notify(c, copyID, "eaten"), 400, "invalid_notification_request")
	f.requireError(notify(f.Client, copyID, "credential_accepted"), 401, "invalid_token")
}
