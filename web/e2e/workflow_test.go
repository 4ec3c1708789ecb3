package e2e_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestFromProposingWorkThroughTheMissingCredentialToCompletingTheStep(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("power_tools", apptest.WithClaims(grant.Definition{Name: "hours", Label: "Hours", Type: grant.Number, Ask: true}),
		func(in *grant.TypeInput) { in.Evidence = grant.EvidenceRequired })

	proposer := signIn(t, s, o.Person("pavel", account.Proposer))
	proposer.Click("New workflow")
	proposer.Fill("Title", "Clear the towpath")
	proposer.Fill("Role 1 title", "Tool operator")
	proposer.Check("Power tools")
	proposer.Fill("Step 1 title", "Sweep up")
	proposer.Click("Add a step")
	proposer.Fill("Step 2 title", "Cut the brambles")
	proposer.Select("Step 2 role", "Tool operator")
	proposer.Click("Move up Step 2")
	require.Eventually(t, func() bool { return proposer.Value("Step 1 title") == "Cut the brambles" }, proposer.Patience, 20*time.Millisecond)
	proposer.Click("Open the workflow")
	proposer.WaitText("1. Cut the brambles")

	improver := signIn(t, s, o.Person("ada", account.Improver))
	improver.Click("Work")
	improver.WaitText("Nothing to claim just now")
	improver.WaitText("Opens 2 steps, as in Clear the towpath")
	improver.Click("Request Power tools")
	improver.Fill("Hours", "12")
	certificate := filepath.Join(t.TempDir(), "certificate.png")
	require.NoError(t, os.WriteFile(certificate, webtest.PNG(t), 0o600))
	improver.Upload("Evidence", certificate)
	improver.Click("Send request")
	improver.WaitText("has been sent")

	issuer := signIn(t, s, o.Issuer("ines", kind))
	issuer.Click("Queue")
	issuer.Click("Review Ada Sample")
	issuer.WaitText("certificate.png")
	issuer.Fill("Hours", "8")
	issuer.Click("Approve")
	issuer.WaitText("now holds Power tools")
	require.Equal(t, 1, s.Count(`grants WHERE claims = '{"hours": 8}'`))

	improver.Click("Work")
	improver.Click("Claim Cut the brambles")
	improver.Click("Start Cut the brambles")
	improver.Fill("Note", "Cut back to the fence.")
	improver.Click("Complete the step")
	improver.WaitText("The step is complete")

	proposer.Go(proposer.URL())
	proposer.WaitText("1 of 2")
	proposer.WaitText("Cut back to the fence.")
	for _, page := range []*browser.Page{proposer, improver, issuer} {
		require.Empty(t, page.Errors())
	}
}
