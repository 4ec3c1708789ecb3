package sso_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sso"
)

func TestOriginsAreSecureSitesWithoutAPath(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	good := []string{"https://wallet.example.org", "https://app.example.org", "https://wallet.example.org"}
	apptest.RequireFault(t, o.SSO.SaveOrigins(o.Ctx, o.Person("audrey", account.Auditor), good), fault.KindForbidden)
	require.NoError(t, o.SSO.SaveOrigins(o.Ctx, o.Admin, good))
	for _, bad := range [][]string{
		{"http://wallet.example.org"}, {"https://wallet.example.org/invite"}, {"wallet"}, slices.Repeat(good[:1], sso.MaxOrigins+1),
	} {
		apptest.RequireField(t, o.SSO.SaveOrigins(o.Ctx, o.Admin, bad), "origins")
	}
	require.Equal(t, []string{"https://app.example.org", "https://wallet.example.org"}, apptest.Must(o.SSO.Origins(o.Ctx, o.Org.ID))(t))
}

func TestRedemptionBaseIsOurSiteOrOneThatTheOrganisationLists(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	require.NoError(t, o.SSO.SaveOrigins(o.Ctx, o.Admin, []string{"https://wallet.example.org"}))
	for base, want := range map[string]string{
		o.Site.URL("/anywhere"):                  string(o.Site),
		"https://wallet.example.org/invite/?a=b": "https://wallet.example.org/invite",
	} {
		require.Equal(t, want, apptest.Must(o.SSO.CheckBase(o.Ctx, o.Org.ID, base))(t))
	}
	for _, base := range []string{"https://other.example.org", "https://ada@wallet.example.org", "/invite", "%"} {
		_, err := o.SSO.CheckBase(o.Ctx, o.Org.ID, base)
		apptest.RequireField(t, err, "redemptionBaseUrl")
	}
	_, err := o.SSO.CheckBase(o.Ctx, o.NewOrg("other").Org.ID, "https://wallet.example.org")
	apptest.RequireField(t, err, "redemptionBaseUrl")
}
