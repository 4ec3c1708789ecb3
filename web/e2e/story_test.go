package e2e_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

// Everyone's first day, on an empty installation whose mail goes through a real SMTP server.
func TestFromARequestToAWalletAndOnToRevocation(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	smtp := smtptest.Start(t, smtptest.Options{})
	s := webtest.Start(t, func(c *app.Config) { c.Mail = smtp.Config() })
	jobtest.Start(t, s.Jobs)
	received := 0
	nextLink := func(to, subject string) string {
		received++
		m := smtp.Wait(t, received)[received-1].Read(t)
		require.Equal(t, to, m.To)
		require.Contains(t, m.Subject, subject)
		return m.Links()[0]
	}

	admin := browser.New(t)
	admin.Go(apptest.Must(s.Accounts.SetupLink(s.Ctx))(t))
	admin.Fill("Organisation name", "North Works")
	admin.Fill("Your name", "Morgan Sample")
	admin.Fill("Email address", "morgan@example.org")
	admin.Fill("Password", "correct horse battery")
	admin.Click("Create the organisation")
	admin.Click("Types")
	admin.Click("New type")
	admin.Fill("Label", "First aid")
	admin.Click("Add a claim")
	admin.Fill("Claim 1 label", "Trainer")
	admin.Click("Create type")
	admin.Click("People")
	admin.Click("Add a person")
	admin.Fill("Name", "Ines Sample")
	admin.Fill("Email address", "ines@example.org")
	admin.Check("Issuer")
	admin.Check("First aid")
	admin.Click("Add person")

	issuer := browser.New(t)
	issuer.Go(nextLink("ines@example.org", "You have been added"))
	issuer.Click("Sign in")
	issuer.WaitText("Hello, Ines")

	improver := browser.New(t)
	improver.Viewport(360, 740)
	improver.Go(s.URL)
	improver.Click("Join North Works")
	improver.Fill("Your name", "Zoë Sample")
	improver.Fill("Email address", "zoe@example.org")
	improver.Click("Join")
	improver.Go(nextLink("zoe@example.org", "Confirm your email"))
	improver.Click("Confirm and join")
	improver.Click("Request First aid")
	improver.Fill("Note to the issuer", "I did the course on Saturday.")
	improver.Click("Send request")
	improver.WaitText("has been sent")

	nextLink("ines@example.org", "Zoë Sample requests First aid")
	issuer.Click("Queue")
	issuer.Fill("Search by name or email", "nobody")
	issuer.WaitText("Nothing matches")
	issuer.Fill("Search by name or email", "zoe")
	issuer.WaitText("I did the course on Saturday.")
	issuer.Click("Approve Zoë Sample")
	issuer.WaitGone("I did the course on Saturday.")
	require.Contains(t, issuer.URL(), "/review?q=zoe", "it was decided in place")

	improver.Go(nextLink("zoe@example.org", "First aid"))
	improver.WaitText("First aid is yours")
	held, err := wallet.Claim(t, improver.ScanQR(), wallet.Options{Notify: "credential_accepted"})
	require.NoError(t, err)
	require.Equal(t, []string{"1.0", "dc+sd-jwt", wallet.Valid}, []string{held.Version, held.Format, held.Status})
	require.True(t, held.StatusChecked)
	improver.WaitText("First aid is in your wallet")

	issuer.Click("Credentials")
	issuer.Click("Revoke Zoë Sample’s First aid")
	issuer.WaitText("1 copy in a wallet reads as revoked")
	issuer.Fill("Reason", "The certificate was withdrawn.")
	issuer.Click("Revoke the credential")
	issuer.WaitText("The credential is revoked")
	require.Equal(t, wallet.Revoked, apptest.Must(wallet.Check(t, held))(t).Status)
	nextLink("zoe@example.org", "revoked")
	for _, page := range []*browser.Page{admin, issuer, improver} {
		require.Empty(t, page.Errors())
	}
}

func TestMainJobWorksWithoutJavaScript(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ines, ada := o.Issuer("ines", o.Type("first_aid")), o.Person("ada", account.Improver)
	improver, issuer := signIn(t, s, ada), signIn(t, s, ines)
	improver.JavaScript(false)
	issuer.JavaScript(false)

	for _, decide := range []func(){
		func() {
			issuer.Click("Deny Ada Sample")
			issuer.Fill("Tell them why", "Not yet.")
			issuer.Click("Deny the request")
		},
		func() { issuer.Click("Approve Ada Sample") },
	} {
		improver.Go(s.URL + "/my/catalogue")
		improver.Click("Request First aid")
		improver.Click("Send request")
		improver.WaitText("has been sent")
		issuer.Go(s.URL + "/review")
		decide()
		issuer.WaitText("Nothing is waiting")
	}
	improver.Go(s.URL + "/my/requests")
	improver.WaitText("Not yet.")
	improver.Go(o.LastLink(ada.Email))
	apptest.Must(wallet.Claim(t, improver.ScanQR(), wallet.Options{}))(t)
	improver.Click("reload this page")
	improver.WaitText("First aid is in your wallet")
}

func TestQueueIsClearedByKeyboard(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid")
	for _, name := range []string{"ada", "ben", "cy"} {
		o.Ask(o.Person(name, account.Improver), kind)
	}
	page := signIn(t, s, o.Issuer("ines", kind))
	page.Go(s.URL + "/review")
	page.Press("j", "j", "k", "a")
	page.WaitGone("Approve Ada")
	page.Press("j", "d", "Too soon", "Enter") // the focus had moved on to Ben by itself
	page.WaitGone("Approve Cy")
	decided := apptest.Must(s.Reviews.Queue(s.Ctx, o.Admin, review.Filter{}, paging.Window{Limit: 3}))(t).Items
	require.Equal(t, []string{"Ben Sample pending ", "Ada Sample approved ", "Cy Sample denied Too soon"},
		slice.Map(decided, func(r review.Request) string { return r.Person.Name + " " + string(r.Status) + " " + r.Comment }))
}
