package account_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func byLink(o *apptest.Org, who account.Actor) account.Actor {
	return apptest.Must(useLink(o.World, mailedLink(o, account.LinkSignIn, who.Email), ""))(o.T)
}

func TestWhatEndsAnAPIToken(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	for name, c := range map[string]struct {
		act  func(account.Actor) error
		ends bool
	}{
		"reset": {func(who account.Actor) error {
			_, err := useLink(o.World, mailedLink(o, account.LinkReset, who.Email), password)
			require.Equal(t, "Your password has been changed", o.LastMail(who.Email).Subject)
			return err
		}, true},
		"admin":    {func(who account.Actor) error { return o.Accounts.SignOutEverywhere(o.Ctx, o.Admin, who.Person) }, true},
		"browsers": {func(who account.Actor) error { return o.Accounts.SignOutElsewhere(o.Ctx, who, account.BrowsersOnly) }, false},
		"both":     {func(who account.Actor) error { return o.Accounts.SignOutElsewhere(o.Ctx, who, account.AndTokens) }, true},
		"changed": {func(who account.Actor) error {
			return o.Accounts.ChangePassword(o.Ctx, who, "", password, account.BrowsersOnly)
		}, false},
		"ticked": {func(who account.Actor) error {
			return o.Accounts.ChangePassword(o.Ctx, who, "", password, account.AndTokens)
		}, true},
	} {
		who := byLink(o, o.Person(name))
		token := apptest.Must(o.Accounts.CreateToken(o.Ctx, who, account.TokenInput{Name: "Sample"}))(t)
		require.Contains(t, o.LastMail(who.Email).Subject, "API token has been made")
		require.NoError(t, c.act(who), name)
		_, err := o.Accounts.Bearer(o.Ctx, token)
		require.Equal(t, c.ends, err != nil, name)
	}
}

func TestAnOldSessionCannotMakeAnotherWayIn(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	admin, ada := byLink(o, o.Admin), o.Person("ada")
	apptest.RequireField(t, o.Accounts.UpdatePerson(o.Ctx, admin, admin.Person, account.Details{Name: "Admin", Email: "typo@example.org"}), "email")
	o.Time.Advance(account.RecentSignIn + time.Second)
	_, staff := o.Accounts.CreatePerson(o.Ctx, admin, account.NewPerson{
		Details: account.Details{Name: "Other", Email: "other@example.org"}, Access: account.Access{Roles: []account.Role{account.Auditor}},
	})
	_, approval := o.Accounts.DecideRole(o.Ctx, admin, ada.Person, account.Issuer, account.RoleApproved)
	_, token := o.Accounts.CreateToken(o.Ctx, admin, account.TokenInput{Name: "Sample"})
	_, address := o.Accounts.UpdateSelf(o.Ctx, admin, admin.Name, "elsewhere@example.org")
	for name, err := range map[string]error{
		"a token": token, "their address": address,
		"a first password": o.Accounts.ChangePassword(o.Ctx, admin, "", password, account.BrowsersOnly),
		"new staff":        staff, "a request for a role": approval,
		"a staff role":         o.Accounts.SetAccess(o.Ctx, admin, ada.Person, account.Access{Roles: []account.Role{account.Admin}}),
		"the issuer role":      o.Accounts.SetIssuer(o.Ctx, admin, ada.Person, new(true), nil),
		"unlinking":            o.SSO.Unlink(o.Ctx, admin, ada.Email),
		"no provider":          o.SSO.RemoveProvider(o.Ctx, admin),
		"someone else's":       o.Accounts.UpdatePerson(o.Ctx, admin, ada.Person, account.Details{Name: "Ada", Email: "elsewhere@example.org"}),
		"the rule for signing": o.SSO.SetStaffRule(o.Ctx, admin, account.RequireSecondFactor),
	} {
		require.True(t, fault.HasCode(err, account.NeedsRecentSignIn), "%s: %v", name, err)
	}
	apptest.Must(o.Accounts.UpdateSelf(o.Ctx, admin, "A New Name", admin.Email))(t)
}

func TestTheOldAddressIsToldAndOneThatSomeoneElseChangesLosesItsPassword(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	for name, c := range map[string]struct {
		move  func(who account.Actor, to string) error
		keeps bool
	}{
		"self": {func(who account.Actor, to string) error {
			apptest.Must(o.Accounts.UpdateSelf(o.Ctx, who, who.Name, to))(t)
			_, _, err := o.Accounts.UseLink(o.Ctx, who, o.LastToken(to), "", "Test")
			return err
		}, true},
		"admin": {func(who account.Actor, to string) error {
			return o.Accounts.UpdatePerson(o.Ctx, o.Admin, who.Person, account.Details{Name: who.Name, Email: to})
		}, false},
		"doors": {func(who account.Actor, to string) error { return readdress(o, o.Admin, who, to) }, false},
	} {
		who := withPassword(o, name)
		session := apptest.Must(signIn(o, who.Email, password))(t)
		require.NoError(t, c.move(apptest.Must(o.Accounts.Resume(o.Ctx, session))(t), "new."+who.Email))
		told := o.LastMail(who.Email)
		require.Equal(t, "Your email address has been changed", told.Subject)
		require.NotContains(t, told.Text, "new."+who.Email)
		_, byPassword := signIn(o, "new."+who.Email, password)
		_, bySession := o.Accounts.Resume(o.Ctx, session)
		require.Equal(t, []bool{c.keeps, c.keeps}, []bool{byPassword == nil, bySession == nil}, name)
	}
}

func TestWhereALinkLeadsIsSealed(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	const next = "/invite?t=SampleTokenSampleTokenSampleToken"
	require.NoError(t, o.Accounts.MailLink(o.Ctx, account.LinkRequest{Purpose: account.LinkSignIn, Email: o.Admin.Email, Next: next}))
	require.Equal(t, next, apptest.Must(o.Accounts.PeekLink(o.Ctx, o.LastToken(o.Admin.Email)))(t).Next)
	require.Zero(t, o.Count("account_links l WHERE l::text LIKE '%SampleToken%'"))
}
