package invitations_test

import (
	"testing"

	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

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
	d, provider := newDesk(t), ssotest.Start(t)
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
