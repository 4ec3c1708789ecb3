package factor_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestEveryChangeNeedsARecentSignInAndIsMailed(t *testing.T) {
	s := newScene(t)
	factortest.AddApp(s.World, s.ines)
	require.Contains(t, s.LastMail(s.ines.Email).Subject, "authenticator app has been added")
	factortest.AddPasskey(s.World, s.ines)
	require.Contains(t, s.LastMail(s.ines.Email).Subject, "passkey has been added")
	key := apptest.Must(s.Factors.Mine(s.Ctx, s.ines))(t).Passkeys[0]
	setup := apptest.Must(s.Factors.BeginAuthenticator(s.ines, ""))(t)
	s.Time.Advance(account.RecentSignIn - time.Minute)
	made := factortest.NewDevice(s.World).Make(s.ines)

	s.Time.Advance(2 * time.Minute)
	_, addApp := s.Factors.AddAuthenticator(s.Ctx, s.ines, setup.Ticket, factortest.App{World: s.World, Key: setup.Key}.Code())
	_, addPasskey := s.Factors.AddPasskey(s.Ctx, s.ines, "Sample", made)
	_, renew := s.Factors.RenewRecoveryCodes(s.Ctx, s.ines)
	for i, err := range []error{addApp, addPasskey, renew, s.Factors.RemoveAuthenticator(s.Ctx, s.ines), s.Factors.RemovePasskey(s.Ctx, s.ines, key.ID)} {
		require.True(t, fault.HasCode(err, account.NeedsRecentSignIn), "%d: %v", i, err)
	}
}

func TestTheFirstFactorSignsOutOtherBrowsersAndTheLastTakesTheCodesWithIt(t *testing.T) {
	s := newScene(t)
	other := s.byPassword(password)
	factortest.AddApp(s.World, s.ines)
	_, err := s.Accounts.Resume(s.Ctx, other)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)

	waiting := s.byPassword(password)
	require.NoError(t, s.Factors.RemoveAuthenticator(s.Ctx, s.ines))
	require.Zero(t, s.Count("recovery_codes"))
	_, err = s.Accounts.Resume(s.Ctx, waiting)
	apptest.RequireFault(t, err, fault.KindUnauthenticated)
	s.resume(s.byPassword(password))
}

func TestAnAdminResetsSomeoneElsesFactorsButNotAnOperators(t *testing.T) {
	s := newScene(t)
	device := factortest.AddPasskey(s.World, s.ines)
	apptest.RequireFault(t, s.Factors.Reset(s.Ctx, s.Issuer("theo"), s.ines.Person), fault.KindForbidden)
	require.NoError(t, s.Factors.Reset(s.Ctx, s.Admin, s.ines.Person))
	require.Contains(t, s.LastMail(s.ines.Email).Subject, "An admin has removed")
	require.Zero(t, s.Count("sessions"))
	apptest.RequireFault(t, s.byPasskey(device.Use()), fault.KindInvalid)

	factortest.AddApp(s.World, s.resume(s.byPassword(password)))
	apptest.Must(s.DB.Exec("UPDATE people SET operator = true WHERE id = ?", s.ines.Person))(t)
	apptest.RequireFault(t, s.Factors.Reset(s.Ctx, s.Admin, s.ines.Person), fault.KindForbidden)
}

func TestStaffWhoMustHaveAFactorHaveNoRolesUntilTheyAddOne(t *testing.T) {
	s := newScene(t)
	session := s.byPassword(password)
	ada := s.Person("ada", account.Improver)
	require.NoError(t, s.Accounts.MailLink(s.Ctx, account.LinkRequest{Purpose: account.LinkSignIn, Email: ada.Email}))
	holder := s.byLink(s.LastToken(ada.Email), "")
	require.NoError(t, s.SSO.SetStaffRule(s.Ctx, s.Admin, account.RequireSecondFactor))

	ines := s.resume(session)
	require.True(t, ines.MustAddFactor)
	require.Empty(t, ines.Roles)
	require.False(t, s.resume(holder).MustAddFactor, "holders keep their mailed link")
	require.NoError(t, s.Accounts.SetAccess(s.Ctx, s.Admin, ada.Person, account.Access{Roles: []account.Role{account.Proposer}}))
	require.True(t, s.resume(holder).MustAddFactor, "until they become staff")

	factortest.AddApp(s.World, ines)
	ines = s.resume(session)
	require.Equal(t, []account.Role{account.Issuer}, ines.Roles)
	apptest.RequireFault(t, s.Factors.RemoveAuthenticator(s.Ctx, ines), fault.KindConflict)
}

func TestTheCommandLineIsTheWayBackIn(t *testing.T) {
	s := newScene(t)
	factortest.AddApp(s.World, s.ines)
	for _, rule := range []account.StaffRule{account.RequireSecondFactor, account.RequireSSO} {
		apptest.Must(s.DB.Exec("UPDATE organisations SET staff_rule = ?", rule))(t)
		link := apptest.Must(s.Accounts.SignInLink(s.Ctx, apptest.Must(s.Accounts.Person(s.Ctx, s.Admin, s.ines.Person))(t)))(t)
		ines := s.resume(s.byLink(apptest.TokenOf(t, link), ""))
		require.True(t, ines.Holds(account.Issuer))
		factortest.AddApp(s.World, ines)
	}
	require.Equal(t, 2, s.Count("events WHERE type = 'session.started' AND code = 'command_line'"))
}

func TestAChangeOfFactorCommitsWithItsEventAndItsMail(t *testing.T) {
	s := newScene(t)
	setup := apptest.Must(s.Factors.BeginAuthenticator(s.ines, ""))(t)
	s.RequireAtomic(func() error {
		_, err := s.Factors.AddAuthenticator(s.Ctx, s.ines, setup.Ticket, factortest.App{World: s.World, Key: setup.Key}.Code())
		return err
	}, "authenticators", "recovery_codes", "mail_messages", "events")
}
