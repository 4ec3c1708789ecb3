package sso_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
)

func TestProviderOnLoopbackNeedsPrivateTargetsAllowed(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	apptest.RequireField(t, o.SSO.SaveProvider(o.Ctx, o.Admin, ssotest.Start(t).Input()), "issuer")
}

func TestSavedSecretStaysOnlyWithItsClient(t *testing.T) {
	t.Parallel()
	o, in := apptest.New(t, apptest.AllowPrivateTargets).NewOrg("acme"), ssotest.Start(t).Input()
	save := func() []byte {
		require.NoError(t, o.SSO.SaveProvider(o.Ctx, o.Admin, in))
		return apptest.Must(o.SSO.Provider(o.Ctx, o.Org.ID))(t).SealedSecret
	}
	sealed := save()
	require.NotEmpty(t, sealed)
	in.Secret = ""
	require.Equal(t, sealed, save())
	in.ClientID = "another-client"
	require.Empty(t, save())
}

func TestTwoOrganisationsCannotShareAProvidersAudience(t *testing.T) {
	t.Parallel()
	w, in := apptest.New(t, apptest.AllowPrivateTargets), ssotest.Start(t).Input()
	north, south := w.NewOrg("north"), w.NewOrg("south")
	in.Audience = "laurel-api"
	require.NoError(t, w.SSO.SaveProvider(w.Ctx, north.Admin, in))
	apptest.RequireField(t, w.SSO.SaveProvider(w.Ctx, south.Admin, in), "audience")
}

func TestOnlyAdminsChangeTheProviderAndRemovingNoneIsNoEvent(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("acme")
	auditor := o.Person("audrey", account.Auditor)
	apptest.RequireFault(t, o.SSO.SaveProvider(o.Ctx, auditor, sso.ProviderInput{}), fault.KindForbidden)
	apptest.RequireFault(t, o.SSO.RemoveProvider(o.Ctx, auditor), fault.KindForbidden)
	require.NoError(t, o.SSO.RemoveProvider(o.Ctx, o.Admin))
	require.Zero(t, o.Count("events WHERE type = ?", sso.ProviderRemoved))
}
