package sso_test

import (
	"net/url"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
)

// thinToken is a user whose ID token has their address, but not whether it is verified.
type thinToken struct {
	*mockoidc.MockUser
	userinfo string
}

func (u thinToken) Userinfo([]string) ([]byte, error) { return []byte(u.userinfo), nil }

func TestUserinfoIsAskedWhereTheIDTokenDoesNotSayThatAnAddressIsVerified(t *testing.T) {
	t.Parallel()
	d, provider := newPortal(t), ssotest.Start(t)
	d.Person("ada")
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, provider.Input()))
	signOn := func(userinfo string, status int) {
		browser, user := d.server.Stranger(), thinToken{&mockoidc.MockUser{Subject: "1", Email: "ada@example.org"}, userinfo}
		browser.Get(provider.Visit(browser.Get("/o/acme/sso").Header.Get("Location"), user)).Expect(status)
	}
	signOn(`{"sub": "1", "email_verified": true}`, 403)
	signOn(`{"sub": "1", "email": "other@example.org", "email_verified": true}`, 403)
	signOn(`{"sub": "2", "email": "ada@example.org", "email_verified": true}`, 403)
	signOn(`{"sub": "1", "email": "ada@example.org", "email_verified": true}`, 303)
}

func TestCodeCountsOnceAndOnlyForTheFlowThatAskedForIt(t *testing.T) {
	t.Parallel()
	o, server := apptest.New(t, apptest.AllowPrivateTargets).NewOrg("acme"), ssotest.Start(t)
	_, err := o.SSO.Return(o.Ctx, sso.Provider{}, sso.Callback{State: "state", Code: "code"})
	require.ErrorIs(t, err, sso.ErrNoProvider)

	require.NoError(t, o.SSO.SaveProvider(o.Ctx, o.Admin, server.Input()))
	provider := apptest.Must(o.SSO.Provider(o.Ctx, o.Org.ID))(t)
	codeFor := func(state string) string {
		back := server.Visit(o.SSO.Depart(provider, state), ssotest.User("1", "ada@example.org"))
		return apptest.Must(url.Parse(back))(t).Query().Get("code")
	}
	_, err = o.SSO.Return(o.Ctx, provider, sso.Callback{State: "first", Code: ""})
	require.ErrorContains(t, err, "Signing in at Sample ID was not completed.")
	_, err = o.SSO.Return(o.Ctx, provider, sso.Callback{State: "second", Code: codeFor("first")})
	require.ErrorContains(t, err, "Sample ID could not confirm who you are. The token endpoint answered 401")

	code := codeFor("first")
	who := apptest.Must(o.SSO.Return(o.Ctx, provider, sso.Callback{State: "first", Code: code}))(t)
	require.Equal(t, []string{server.Issuer(), "1", "", "ada@example.org"}, []string{who.Issuer, who.Subject, who.Name, who.Email})
	_, err = o.SSO.Return(o.Ctx, provider, sso.Callback{State: "first", Code: code})
	apptest.RequireFault(t, err, fault.KindInvalid)
	require.NotContains(t, o.Logs(), code)

	o.Time.Advance(24 * time.Hour)
	_, err = o.SSO.Return(o.Ctx, provider, sso.Callback{State: "late", Code: codeFor("late")})
	require.ErrorContains(t, err, "signature, issuer, audience or dates are wrong")
}
