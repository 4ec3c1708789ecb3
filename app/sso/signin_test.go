package sso_test

import (
	"fmt"
	"testing"

	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
)

func TestProviderSignsPeopleInByIssuerAndSubject(t *testing.T) {
	t.Parallel()
	d, provider := newPortal(t), ssotest.Start(t)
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
	d, provider := newPortal(t), ssotest.Start(t)
	apptest.Must(d.DB.ExecContext(d.Ctx, "UPDATE people SET operator = true"))(t)
	second := d.Person("second", account.Admin)
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, second, provider.Input()))
	d.signOn(provider, ssotest.User("1", d.Admin.Email)).Expect(403)
	second.Method = account.BySSO
	require.ErrorContains(t, d.SSO.SetStaffRule(d.Ctx, second, account.RequireSSO), "would be locked out")
}

func TestAnAddressThatAnAdminChangesLosesItsLink(t *testing.T) {
	t.Parallel()
	d, provider := newPortal(t), ssotest.Start(t)
	ada := d.Person("ada", account.Improver)
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, provider.Input()))
	d.signOn(provider, ssotest.User("stranger", ada.Email)).Expect(303)
	d.Rename(ada, ada.Name, "right@example.org")
	d.signOn(provider, ssotest.User("stranger", ada.Email)).Expect(403)
	d.signOn(provider, ssotest.User("ada", "right@example.org")).Expect(303)
}

func TestDisabledPersonIsNotSignedInByTheirProvider(t *testing.T) {
	t.Parallel()
	d, provider := newPortal(t), ssotest.Start(t)
	ada := d.Person("ada", account.Improver)
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, provider.Input()))
	d.signOn(provider, ssotest.User("1", ada.Email)).Expect(303)
	require.NoError(t, d.Accounts.SetDisabled(d.Ctx, d.Admin, ada.Person, true))
	d.signOn(provider, ssotest.User("1", ada.Email)).Expect(403).Shows("disabled")
}

func TestOnlyAnAdminUnlinksAndOnlySomeoneWhoIsLinked(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	ada := o.Person("ada", account.Auditor)
	apptest.RequireFault(t, o.SSO.Unlink(o.Ctx, ada, ada.Email), fault.KindForbidden)
	apptest.RequireField(t, o.SSO.Unlink(o.Ctx, o.Admin, ada.Email), "email")
}
