package e2e_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/pquerna/otp"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func openMailedLink(page *browser.Page, s *webtest.Server, who account.Actor) {
	page.Go(s.URL + address.SignIn + "?next=" + address.Queue)
	page.Fill("Email address", who.Email)
	page.Click("Email me a sign-in link")
	page.WaitText("Check your email")
	page.Go(s.LastLink(who.Email))
	page.Click("Sign in")
}

func signOut(page *browser.Page) {
	page.Click("Sign out")
	page.WaitText("You have signed out.")
}

func TestAPasskeyIsAddedSignsInAloneAndStandsBehindAMailedLink(t *testing.T) {
	t.Parallel()
	s := webtest.StartAtLocalhost(t)
	ines := s.NewOrg("north").Issuer("ines")
	page := signIn(t, s, ines)
	device := page.AddAuthenticator()

	page.Go(s.URL + address.MyAccount)
	page.Click("Add a second factor")
	page.Fill("Name for a new passkey", "Work laptop")
	page.Click("Add a passkey")
	page.WaitText("Save your recovery codes")
	recovery := regexp.MustCompile(`\d{4} \d{4} \d{4}`).FindAllString(page.Text(), -1)
	require.Len(t, recovery, 10)
	require.Empty(t, page.Axe())
	page.Click("I have saved them")
	page.WaitText("Work laptop")
	page.Click("Add a passkey")
	page.WaitText("This device already has a passkey for your account.")
	require.Empty(t, page.Axe())

	signOut(page)
	page.Click("Sign in with a passkey")
	page.WaitText("Queue")

	signOut(page)
	openMailedLink(page, s, ines)
	page.WaitText("Confirm that it is you")
	require.Empty(t, page.Axe())
	page.Click("Use a passkey")
	page.WaitURL(address.Queue)

	signOut(page)
	device.Unlocks(false)
	page.Click("Sign in with a passkey")
	page.WaitText("Your device gave no passkey.")
	openMailedLink(page, s, ines)
	page.Fill("Recovery code", recovery[0])
	page.Click("Use the code")
	page.WaitURL(address.Queue)
	require.Empty(t, page.Errors())
}

func TestStaffWhoMustHaveASecondFactorAddAnAppWithoutScripts(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ines := o.Issuer("ines")
	admin := signIn(t, s, o.Admin)
	admin.Go(s.URL + address.StaffSignIn)
	admin.Check("A second factor")
	admin.Click("Save the rule")
	admin.WaitText("The rule is saved.")

	page := browser.New(t)
	page.JavaScript(false)
	openMailedLink(page, s, ines)
	page.WaitText("At North Works, staff must have one.")
	page.Click("Add an authenticator app")
	key := apptest.Must(otp.NewKeyFromURL(page.ScanQR()))(t)
	require.Equal(t, key.Secret(), strings.ReplaceAll(page.Value("Or enter this key"), " ", ""))
	app := factortest.App{World: s.World, Key: key.Secret()}
	used := app.Code()
	page.Fill("Six-digit code", used)
	page.Click("Add the app")
	page.WaitText("Save your recovery codes")

	signOut(page)
	openMailedLink(page, s, ines)
	page.Fill("Code from your authenticator app", used)
	page.Click("Use the code")
	page.WaitText("That code has been used.")
	page.Fill("Code from your authenticator app", app.NextCode())
	page.Click("Use the code")
	page.WaitText("Requests for credentials")
}
