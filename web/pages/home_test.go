package pages_test

import (
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/dashboard"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/web/api/spec"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestChecklistStaysUntilEachPartIsReallyDone(t *testing.T) {
	t.Parallel()
	smtp := smtptest.Start(t, smtptest.Options{})
	o := apptest.New(t, func(c *app.Config) { c.Mail = smtp.Config() }).NewOrg("north")
	checklist := func() dashboard.Checklist { return apptest.Must(o.Dashboard.Checklist(o.Ctx, o.Admin))(t) }
	require.Equal(t, dashboard.Checklist{PublicURL: true}, checklist())

	o.Issuer("ines", o.Type("first_aid"))
	profile := apptest.Must(o.Accounts.Profile(o.Ctx, o.Org.ID, ""))(t)
	apptest.Must(o.Accounts.SaveProfile(o.Ctx, o.Admin, profile.ID, account.ProfileInput{Name: profile.Name, ContactEmail: "hello@example.org"}))(t)
	require.False(t, checklist().Records)
	apptest.Must(o.Imports.Run(o.Ctx, o.Admin, importer.File{Content: strings.NewReader("Name\nAda Sample\n")}, importer.Plan{}, false))(t)
	require.NoError(t, o.Dashboard.SendTest(o.Ctx, o.Admin))
	require.False(t, checklist().Done(), "the mail server has taken nothing yet")
	o.RunJobs()
	require.True(t, checklist().Done())
}

func TestChartsCountByTheOrganisationsMonths(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	require.NoError(t, s.Accounts.UpdateOrg(s.Ctx, o.Admin, account.Settings{Name: "North", TimeZone: "Asia/Tokyo"}))
	o.Admin = o.Actor(o.Admin.Person)
	kind := o.Type("first_aid", apptest.ValidFor(70))
	s.Time.Set(time.Date(2030, 4, 30, 16, 0, 0, 0, time.UTC)) // 1 May in Tokyo
	for i, name := range []string{"ada", "ben", "cy"} {
		r := o.Ask(o.Person(name, account.Improver), kind)
		s.Time.Advance([]time.Duration{time.Hour, 5 * time.Hour, 90 * time.Hour}[i])
		apptest.Must(s.Reviews.Decide(s.Ctx, o.Admin, r.ID, review.Decision{Status: review.Approved}))(t)
	}
	o.ScanInvitation(o.LastToken("ada@example.org")).Collect()
	s.Stranger().Get(o.LastLink("ben@example.org")).Expect(200)

	cells := s.SignedIn(o.Admin).Get("/").Expect(200).Shows("Finish setting up").Find("tbody tr").Map(func(_ int, row *goquery.Selection) string {
		return row.Find("td").First().Text() + ": " + row.Find("td").Last().Text()
	})
	require.Subset(t, cells, []string{"Apr 2030: 0", "May 2030: 3", "May 2030: 5 hours", "Jul 2030: 3", "Sent: 3", "Opened: 2 (66%)", "Claimed: 1 (33%)"})
}

func TestSearchFindsOnlyWhatTheIssuerMaySee(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	aid, tools := o.Type("first_aid"), o.Type("power_tools")
	ada := o.Person("ada", account.Improver)
	inScope, outside := o.Ask(ada, aid), o.Ask(ada, tools)
	o.Offer(aid, "ada.other@example.org", nil)
	o.Offer(tools, "ada.other@example.org", nil)
	c := s.SignedIn(o.Issuer("ines", aid))

	found := c.Get("/search?q=ADA").Expect(200).Shows("People", "Requests", "Offers", "ada.other@example.org")
	require.NotContains(t, found.Text(), "Power tools")
	c.Get("/search?q=%25").Shows("Nothing matches")
	c.Get("/search?q=" + string(inScope.ID)).Follow().Shows("First aid for Ada Sample")
	c.Get("/search?q=" + string(outside.ID)).Expect(200).Shows("Nothing matches")
}

func TestHealthPageShowsWhyMailWaitsAndRetriesIt(t *testing.T) {
	t.Parallel()
	smtp := smtptest.Start(t, smtptest.Options{})
	s := webtest.Start(t, func(c *app.Config) { c.Mail = smtp.Config() })
	o := s.NewOrg("north")
	c := s.SignedIn(o.Admin)
	smtp.Refuse(o.Admin.Email, 451, "Mailbox busy")
	c.Form("/manage/health/test", nil).Follow().Shows("Your test is waiting to go.")
	s.RunJobs()
	c.Get("/manage/health").Shows("Your last test was not sent", "Mailbox busy", "Will be tried again")
	require.NotContains(t, s.SignedIn(s.NewOrg("south").Admin).Get("/manage/health").Text(), "Mailbox busy")

	smtp.Accept(o.Admin.Email)
	c.Form("/manage/health/mail", nil).Expect(303)
	s.RunJobs()
	c.Get("/manage/health").Shows("The mail server took your last test")
}

func TestOperatorSeesAFailedJobAndRetriesIt(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	st := s.NewStage("north")
	s.RunJobs()
	require.NoError(t, s.Dashboard.SendTest(s.Ctx, st.Admin))
	apptest.Must(s.DB.ExecContext(s.Ctx, `UPDATE river_job SET state = 'discarded', finalized_at = now(), errors = ARRAY['{"error": "out of luck"}'::jsonb]
		WHERE id = (SELECT max(id) FROM river_job)`))(t)
	c := s.SignedIn(st.Admin)
	c.Get("/manage/health").Shows("mail.deliver", "out of luck")
	c.Form("/manage/health/jobs", webtest.Values("kind", "mail.deliver")).Expect(303)
	require.Equal(t, "A test from Laurel", s.LastMail(st.Admin.Email).Subject)
}

func TestReferenceShowsEveryOperationOfEveryFile(t *testing.T) {
	t.Parallel()
	c := webtest.Start(t).Stranger()
	index := c.Get("/docs/api").Expect(200)
	for name, document := range apptest.Must(webtest.Specs())(t) {
		index.Shows(document.Info.Title)
		page := c.Get("/docs/api/" + name).Expect(200)
		text, operations := page.Text(), 0
		for path, item := range document.Paths.Map() {
			for method, operation := range item.Operations() {
				require.Contains(t, text, method+" "+path+" "+operation.Summary)
				operations++
			}
		}
		require.Equal(t, operations, page.Find("main details").Length())
		schemas := page.Find("[id^='schema-']").Map(func(_ int, e *goquery.Selection) string { return "#" + e.AttrOr("id", "") })
		require.Subset(t, schemas, page.Find("a[href^='#schema-']").Map(func(_ int, e *goquery.Selection) string { return e.AttrOr("href", "") }))
		require.Equal(t, string(apptest.Must(spec.Files.ReadFile(name+".yaml"))(t)), c.Get("/docs/api/"+name+"/openapi.yaml").Expect(200).Body)
	}
}
