package sso_test

import (
	"crypto/rand"
	"crypto/rsa"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestProvidersJWTsAreBearerTokensForTheAudience(t *testing.T) {
	t.Parallel()
	d, provider := newPortal(t), ssotest.Start(t)
	d.Person("ada", account.Auditor)
	in := provider.Input()
	in.Audience = "laurel-api"
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, in))
	d.signOn(provider, ssotest.User("1", "ada@example.org")).Expect(303)
	bearer := func(key *rsa.PrivateKey, subject, audience string, life time.Duration) *webtest.Client {
		signer := apptest.Must(jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: key}, nil))(t)
		claims := jwt.Claims{Issuer: provider.Issuer(), Subject: subject, Audience: jwt.Audience{audience}, Expiry: jwt.NewNumericDate(d.Now().Add(life))}
		return d.stranger.With("Authorization", "Bearer "+apptest.Must(jwt.Signed(signer).Claims(claims).Serialize())(t))
	}
	const api = "/api/invitation/v1"
	d.Type("first_aid")
	mint := webtest.Object{"action": "credential.issuance", "scope": "credential.type", "targetId": "first_aid", "ttlSeconds": 3600}
	key := provider.Keypair.PrivateKey
	good := bearer(key, "1", "laurel-api", time.Hour)
	good.Get(api + "/invitations").Expect(200)
	good.Post(api+"/invitations", mint).Expect(403)
	for _, bad := range []*webtest.Client{
		bearer(key, "2", "laurel-api", time.Hour), bearer(key, "1", "other-api", time.Hour), bearer(key, "1", "laurel-api", -time.Hour),
		bearer(apptest.Must(rsa.GenerateKey(rand.Reader, 2048))(t), "1", "laurel-api", time.Hour),
	} {
		bad.Get(api + "/invitations").Expect(401)
	}
	require.NoError(t, d.SSO.RemoveProvider(d.Ctx, d.Admin))
	good.Get(api + "/invitations").Expect(401)
}
