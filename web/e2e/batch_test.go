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

func TestWindows1252FileBecomesACredentialWithItsAccents(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := webtest.Start(t)
	o := s.NewOrg("acme")
	o.Type("first_aid", apptest.WithClaims(
		grant.Definition{Name: "full_name", Label: "Full name", Required: true},
		grant.Definition{Name: "passed", Label: "Passed on", Type: grant.Date},
		grant.Definition{Name: "score", Label: "Score", Type: grant.Number},
	))
	file := filepath.Join(t.TempDir(), "spring.csv")
	content := "Spring course;;;\r\nE-MAIL;FULL NAME;Passed on;Score\r\nzoe@example.org;Zo\xeb M\xfcller-\x8aari\xe8;01/02/2024;87,5\r\njose;Jos\xe9;03/04/2024;90\r\n"
	require.NoError(t, os.WriteFile(file, []byte(content), 0o600))

	staff := signIn(t, s, o.Admin)
	staff.Go(s.URL + "/manage/batches/new")
	staff.Upload("Recipient file", file)
	staff.Click("Continue")
	staff.WaitText("Zoë Müller-Šariè")
	staff.Click("Check the rows")
	staff.WaitURL("/columns") // the dates read both ways, and Laurel does not guess
	staff.WaitText("There is a problem")
	staff.Check("Day first:")
	staff.Click("Check the rows")
	staff.WaitText("“jose” is not an email address.")
	staff.WaitText("1 February 2024")
	require.Empty(t, s.Inbox("zoe@example.org"))
	staff.Click("Send to 1 person")
	staff.WaitText("Waiting to start")

	recipient := browser.New(t)
	recipient.Go(s.LastLink("zoe@example.org"))
	claimed := apptest.Must(wallet.Claim(t, recipient.ScanQR(), wallet.Options{}))(t)
	require.JSONEq(t, `"Zoë Müller-Šariè"`, string(claimed.Claims["full_name"]))
	require.JSONEq(t, `"2024-02-01"`, string(claimed.Claims["passed"]))
	require.JSONEq(t, `87.5`, string(claimed.Claims["score"]))
	staff.WaitText("Claimed 1 of 1")
	require.Empty(t, staff.Errors())
}
