package invitations_test

import (
	"crypto/rand"
	"crypto/rsa"
	"fmt"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func (d desk) signOn(provider ssotest.Provider, user *mockoidc.MockUser) *webtest.Response {
	d.T.Helper()
	browser := d.server.Stranger()
	return browser.Get(provider.Visit(browser.Get("/o/acme/sso?next=/my/account").Expect(303).Header.Get("Location"), user))
}

func TestProviderSignsPeopleInByIssuerAndSubject(t *testing.T) {
	t.Parallel()
	d, provider := newDesk(t), ssotest.Start(t)
	d.Person("ada", account.Auditor)
	in := provider.Input()
	in.Issuer += "/wrong"
	apptest.RequireField(t, d.SSO.SaveProvider(d.Ctx, d.Admin, in), "issuer")
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, provider.Input()))
	d.stranger.Get("/sign-in").Shows("Sign in with Sample ID")

	d.signOn(provider, &mockoidc.MockUser{Subject: "1", Email: "ada@example.org"}).Expect(403).Shows("not verified")
	for _, email := range []string{"ada@example.org", "renamed@example.org"} {
		require.Equal(t, "Ada Sample", d.signOn(provider, ssotest.User("1", email)).Follow().Value("name"))
	}
	d.signOn(provider, ssotest.User("2", "ada@example.org")).Expect(403).Shows("linked to another account")
	require.NoError(t, d.SSO.Unlink(d.Ctx, d.Admin, "ada@example.org"))
	d.signOn(provider, ssotest.User("2", "ada@example.org")).Expect(303)

	d.signOn(provider, ssotest.User("3", "new@example.org")).Expect(403).Shows("no account")
	in = provider.Input()
	in.Secret, in.MayJoin = "", true
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, in))
	d.signOn(provider, ssotest.User("3", "new@example.org")).Expect(303)
	require.Equal(t, 1, d.Count("people WHERE email = 'new@example.org' AND roles = '{improver}'"))

	elsewhere := provider.Visit(d.server.Stranger().Get("/o/acme/sso").Header.Get("Location"), ssotest.User("2", "ada@example.org"))
	d.stranger.Get(elsewhere).Expect(400).Shows("another browser")
	require.NotContains(t, fmt.Sprint(d.Logs(), d.Snapshot()), provider.ClientSecret)
}

func TestAnotherAdminsProviderDoesNotOpenAnOperatorsAccount(t *testing.T) {
	t.Parallel()
	d, provider := newDesk(t), ssotest.Start(t)
	apptest.Must(d.DB.ExecContext(d.Ctx, "UPDATE people SET operator = true"))(t)
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Person("second", account.Admin), provider.Input()))
	d.signOn(provider, ssotest.User("1", d.Admin.Email)).Expect(403)
}

func TestProviderOnLoopbackNeedsPrivateTargetsAllowed(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	apptest.RequireField(t, o.SSO.SaveProvider(o.Ctx, o.Admin, ssotest.Start(t).Input()), "issuer")
}

func TestProvidersJWTsAreBearerTokensForTheAudience(t *testing.T) {
	t.Parallel()
	d, provider := newDesk(t), ssotest.Start(t)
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
	key := provider.Keypair.PrivateKey
	good := bearer(key, "1", "laurel-api", time.Hour)
	good.Get(api + "/invitations").Expect(200)
	good.Post(api+"/invitations", mintArgs()).Expect(403)
	for _, bad := range []*webtest.Client{
		bearer(key, "2", "laurel-api", time.Hour), bearer(key, "1", "other-api", time.Hour), bearer(key, "1", "laurel-api", -time.Hour),
		bearer(apptest.Must(rsa.GenerateKey(rand.Reader, 2048))(t), "1", "laurel-api", time.Hour),
	} {
		bad.Get(api + "/invitations").Expect(401)
	}
	require.NoError(t, d.SSO.RemoveProvider(d.Ctx, d.Admin))
	good.Get(api + "/invitations").Expect(401)
}
