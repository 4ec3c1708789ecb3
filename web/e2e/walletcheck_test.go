package e2e_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestStaffSeeAWalletsAnswerLiveAndAnyoneCanCheckAFile(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	page, s := browser.New(t), webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "course", Label: "Course"}))
	offered := o.Offer(kind, o.Person("ada").Email, grant.Claims{"course": []byte(`"Basics"`)})
	saved := apptest.Must(wallet.Claim(t, o.OfferURI(offered.ID), wallet.Options{}))(t)

	page.Go(s.SignInLink(o.Admin))
	page.Click("Sign in")
	page.WaitText("Checks")
	page.Go(s.URL + "/review/checks/new")
	page.Click("First aid")
	page.Check("Course")
	page.Click("Show the QR code")
	request := page.ScanQR()
	apptest.Must(wallet.Present(t, request, saved, wallet.WrongHolderKey))(t)
	page.WaitText("They can scan the same code to try again.")
	apptest.Must(wallet.Present(t, request, saved, wallet.Honest))(t)
	page.WaitText("Ada Sample proved a valid credential.")
	page.WaitText("Basics")

	file := filepath.Join(t.TempDir(), "credential.txt")
	require.NoError(t, os.WriteFile(file, []byte(saved.Text()+"\n"), 0o600))
	page.Go(s.URL + "/verify")
	page.Upload("Or choose a file", file)
	page.Click("Check it")
	page.WaitText("North Works issued this, and it still holds.")
	require.Empty(t, page.Axe())
	require.Empty(t, page.Errors())
}
