package e2e_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pdf/pdftest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

// inView reports whether all of an element is on the first screen.
func inView(page *browser.Page, selector string) bool {
	return browser.Eval[bool](page, "document.querySelector(`"+selector+"`).getBoundingClientRect().bottom <= innerHeight")
}

func TestFromACoursesMailToItsCertificateInThreeTaps(t *testing.T) {
	t.Parallel()
	phone, s := browser.New(t), webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid", apptest.ValidFor(365))
	class := &batch.Upload{Content: strings.NewReader("email,name\nlayla@example.org,ليلى الأحمد\nbo@example.org,Bo Sample\n")}
	sent := apptest.Must(o.Batches.Run(o.Ctx, o.Admin, batch.Run{Type: kind.Value, File: class, Plan: batch.Plan{Channels: batch.ByEmail()}}))(t)

	phone.Go(o.LastLink("layla@example.org")) // the first tap
	require.True(t, inView(phone, "#invite svg[role=img]"), "on a wide screen, the wallet's code")
	phone.Viewport(360, 640)
	require.True(t, inView(phone, ".ways"), "on a phone, its button")
	require.Empty(t, phone.Axe())
	phone.Click("Get the certificate")
	served := phone.ClickForPDF("Accept and continue")
	phone.WaitText("First aid is yours")

	file := []byte(s.Stranger().Get(served).Expect(200).Body)
	require.Contains(t, pdftest.Text(t, file), "ليلى الأحمد")
	require.Len(t, o.Inbox("layla@example.org"), 1)
	phone.Go(o.LastLink("layla@example.org"))
	phone.ClickForPDF("Get the certificate")

	phone.Go(pdftest.Codes(t, file)[0])
	phone.WaitText("North Works confirms that ليلى الأحمد holds this credential")
	require.Contains(t, s.SignedIn(o.Admin).Get("/manage/batches/"+string(sent.ID)+"/certificates.zip").Expect(200).Body, "ليلى الأحمد - First aid.pdf")
	require.Empty(t, phone.Errors())
}

func TestAPrintedCardReadsReadyThenNotReadyAndShowsAStrangerNothing(t *testing.T) {
	t.Parallel()
	stranger, s := browser.New(t), webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid")
	worker := apptest.Must(o.Accounts.CreatePerson(o.Ctx, o.Admin, account.NewPerson{Details: account.Details{Name: "Zoë Sample"}}))(t)
	held := o.Grant(account.Actor{Person: worker.ID}, kind, nil)
	crew := apptest.Must(o.Teams.Save(o.Ctx, o.Admin, "", team.Input{Name: new("Crew"), Required: []id.Type{kind.ID}, Members: []id.Person{worker.ID}}))(t)

	admin := signIn(t, s, o.Admin)
	admin.Go(s.URL + "/manage/teams/" + string(crew.ID))
	admin.Click("Print cards")
	admin.Check("Letter")
	link := pdftest.Codes(t, []byte(s.SignedIn(o.Admin).Get(admin.ClickForPDF("Make the PDF")).Expect(200).Body))[0]

	checker := signIn(t, s, o.Person("casey", account.Checker))
	checker.Viewport(360, 640)
	verdict := func() string {
		checker.Go(link)
		checker.WaitText("Zoë Sample")
		require.True(t, inView(checker, "#verdict"))
		require.Empty(t, checker.Axe())
		return browser.Eval[string](checker, "document.querySelector('#verdict').innerText.trim()")
	}
	require.Equal(t, "Ready", verdict())
	require.Zero(t, browser.Eval[int](checker, "performance.getEntriesByType('resource').length"), "it loads in one request")
	require.Less(t, browser.Eval[int](checker, "performance.getEntriesByType('navigation')[0].decodedBodySize"), 30<<10)
	o.Suspend(held.ID)
	require.Equal(t, "Not ready", verdict())
	checker.WaitText("Suspended")
	apptest.Must(o.Teams.Save(o.Ctx, o.Admin, crew.ID, team.Input{Members: []id.Person{}}))(t)
	require.Equal(t, "Nothing required", verdict(), "no green light for someone in no team")
	checker.Click("Check a wallet app")
	checker.Click("First aid")
	checker.Click("Show the QR code")
	require.Contains(t, checker.ScanQR(), "openid4vp://")
	require.Empty(t, checker.Errors())

	stranger.Go(link)
	stranger.WaitText("North Works")
	require.NotRegexp(t, "Zoë|First aid|Crew|eady", s.Stranger().Get(link).Expect(200).Body)
	stranger.Click("Sign in to read it")
	stranger.WaitURL("/sign-in")
}

func TestABadgeIsVerifiedByAnotherLibraryAndThenSeenRevoked(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := webtest.Start(t)
	o := s.NewOrg("north")
	var schema []byte
	if vectors := os.Getenv("LAUREL_VECTORS"); vectors != "" {
		schema = apptest.Must(os.ReadFile(filepath.Join(vectors, "open-badges", "ob3-schema.json")))(t)
	}
	nameless := apptest.Must(o.Accounts.CreatePerson(o.Ctx, o.Admin, account.NewPerson{Details: account.Details{Name: "Bo Sample"}}))(t)
	grants := []grant.Grant{
		o.GrantWith(o.Person("ada"), o.Type("first_aid", apptest.ValidFor(365)), grant.Facts{AwardedBy: "Sample College", Number: "L-1"}),
		o.Grant(account.Actor{Person: nameless.ID}, o.Type("diving", func(in *grant.TypeInput) { in.Format, in.Criteria = format.JWTVC, "Dive \"safely\".\nTwice." }), nil),
	}
	var badges [][]byte
	for _, g := range grants {
		badges = append(badges, []byte(s.Stranger().Get(o.Badges.Link(g)).Expect(200).Body))
	}
	for n, g := range grants {
		found := apptest.Must(wallet.VerifyBadge(t, badges[n], schema))(t)
		require.True(t, found.Steps["valid_signature"] && found.Steps["revocation_status"] && found.Steps["expiration"], found.Details)
		require.Equal(t, schema != nil, found.SchemaValid, found.Details)

		o.Revoke(g.ID)
		found = apptest.Must(wallet.VerifyBadge(t, badges[n], schema))(t)
		require.Contains(t, found.Details, `{"id":"revocation_status","valid":false}`)
	}
}

func TestTheCertificatesPreviewFollowsTheTyping(t *testing.T) {
	t.Parallel()
	browser.New(t)
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("first_aid")
	admin := signIn(t, s, o.Admin)
	admin.Go(s.URL + "/manage/types/first_aid/certificate")
	drawn := func() string {
		return browser.Eval[string](admin, "document.querySelector('[role=img] svg').getAttribute('viewBox')")
	}
	require.Equal(t, "0 0 841.89 595.28", drawn())
	admin.Check("Portrait")
	admin.Fill("Note under the credential", "{nme} until ")
	admin.Click("{last_day}")
	admin.WaitText("just as it is typed: {nme}.")
	require.Equal(t, "0 0 595.28 841.89", drawn())
	require.Equal(t, "{nme} until {last_day}", admin.Value("Note under the credential"))
	require.Zero(t, o.Count("credential_types WHERE design <> '{}'"), "nothing is saved yet")
	require.Empty(t, admin.Errors())
}
