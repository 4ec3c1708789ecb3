package pages_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestSessionCookieIsGuardedAndEndsOnSignOut(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	c, link := s.Stranger(), s.SignInLink(o.Admin)
	c.Send("HEAD", link, "", nil).Expect(200)
	require.Equal(t, 1, c.Get(link).Expect(200).Find("main button").Length(), "opening the link spends nothing")

	entered := c.Form("/sign-in/confirm", webtest.Values("t", string(apptest.TokenOf(t, link)))).Expect(303)
	cookie := entered.Header.Get("Set-Cookie")
	require.Contains(t, cookie, "HttpOnly; SameSite=Lax")
	c.Get(link).Expect(404).Shows("This link no longer works")
	c.With("Sec-Fetch-Site", "cross-site").Form("/manage/settings", webtest.Values("org_name", "Taken")).Expect(403)

	copied := s.Stranger().With("Cookie", strings.Split(cookie, ";")[0])
	copied.Get("/review").Expect(200)
	c.Form("/sign-out", nil).Follow().Shows("You have signed out.")
	require.Equal(t, "/sign-in?next=%2Freview", copied.Get("/review").Expect(303).Header.Get("Location"))
	require.Equal(t, "/sign-in", copied.HTMX().Get("/review").Expect(401).Header.Get("HX-Redirect"))
}

func TestSignInLeadsOnlyToOurOwnPages(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	require.NoError(t, s.Accounts.ChangePassword(s.Ctx, o.Admin, "", "correct horse battery", account.BrowsersOnly))
	wrong := s.Stranger().Form("/sign-in", webtest.Values("email", o.Admin.Email, "password", "wrong horse")).Expect(422)
	require.Equal(t, o.Admin.Email, wrong.Value("email"))
	require.NotContains(t, wrong.Body, "wrong horse")
	for next, want := range map[string]string{"/review?q=a": "/review?q=a", "//example.org": "/", `/\example.org`: "/", "https://example.org": "/", "/\t/example.org": "/"} {
		answer := s.Stranger().Form("/sign-in", webtest.Values("email", o.Admin.Email, "password", "correct horse battery", "next", next))
		require.Equal(t, want, answer.Expect(303).Header.Get("Location"), next)
	}
}

func TestFormSentAfterTheSignInRanOutIsHandedBack(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	c := s.SignedIn(s.NewOrg("north").Admin)
	s.Time.Advance(account.SessionLife)
	held := c.Upload("/manage/types/new", webtest.Values("label", "First aid", "password", "never echoed")).Expect(401).Shows("Sign in again")
	require.Equal(t, "First aid", held.Value("label"))
	require.Equal(t, "/manage/types/new", held.Find("main form").AttrOr("action", ""))
	require.NotContains(t, held.Body, "never echoed")
}

func TestTokenIsShownOnceAndRevokedOnItsPage(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	c := s.SignedIn(s.NewOrg("north").Admin)
	c.Form("/my/tokens", webtest.Values("name", "")).Expect(422).Shows("Enter the token's name.")
	token := c.Form("/my/tokens", webtest.Values("name", "Payroll", "scopes", "")).Follow().Find("#new-token").AttrOr("value", "")
	api := s.Stranger().With("Authorization", "Bearer "+token)
	api.Get("/credentials/types").Expect(200)

	again := c.Get("/my/tokens")
	require.NotContains(t, again.Body, token)
	c.Form(again.Find("a[href$='/revoke']").AttrOr("href", ""), nil).Follow().Shows("The token is revoked.")
	api.Get("/credentials/types").Expect(401)
}
