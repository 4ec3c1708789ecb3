package pages_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestRejectedTypeFormKeepsWhatWasTypedAndStoresNothing(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	c := s.SignedIn(s.NewOrg("north").Admin)
	typed := webtest.Values("label", "First aid", "description", "Two\nlines", "valid_for_days", "a year", "claims.0.label", "Course date", "claims.0.type", "date")
	page := c.Upload("/manage/types/new", typed).Expect(422)
	require.Equal(t, "#f-valid_for_days", page.Find("[data-error-summary] a").AttrOr("href", ""))
	for _, name := range []string{"label", "description", "valid_for_days", "claims.0.label"} {
		require.Equal(t, typed.Get(name), page.Value(name))
	}
	typed.Set("valid_for_days", "365")
	image := func(content []byte) webtest.File {
		return webtest.File{Field: "image", Name: "badge.png", Content: content}
	}
	c.Upload("/manage/types/new", typed, image([]byte("<svg onload=alert(1)>"))).Expect(422).Shows("badge.png is not a JPEG, PNG or WebP image")
	padded := append(webtest.PNG(t), make([]byte, upload.MaxBytes)...)
	require.Equal(t, "First aid", c.Upload("/manage/types/new", typed, image(padded[:upload.MaxBytes+1])).Expect(413).Value("label"))
	require.Zero(t, s.Count("credential_types")+s.Count("files"))

	c.Upload("/manage/types/new", typed, image(padded[:upload.MaxBytes])).Follow().Shows("First aid is created.", "first_aid", "Valid for 1 year")
	require.Equal(t, "course_date", c.Get("/manage/types/first_aid/edit").Value("claims.0.name"))
}

func TestEvidenceIsADownloadForTheRequesterAndReviewersOnly(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid", func(in *grant.TypeInput) { in.Evidence = grant.EvidenceRequired })
	ada := s.SignedIn(o.Person("ada", account.Improver))
	send := func(files ...webtest.File) *webtest.Response {
		return ada.Upload("/my/catalogue/"+kind.Value, webtest.Values("note", "Kept"), files...)
	}
	require.Equal(t, "Kept", send().Expect(422).Shows("Attach your evidence").Value("note"))
	send(webtest.File{Field: "evidence", Name: "a.pdf", Content: []byte("<html>")}).Expect(422).Shows("a.pdf is not a PDF")
	send(webtest.File{Field: "evidence", Name: `..\page.html`, Content: []byte("%PDF-1.4 <script>")}).Expect(303)

	ines := s.SignedIn(o.Issuer("ines", kind))
	path := ines.Get(ines.Get("/review").Find(".row-link").AttrOr("href", "")).Find("a[href^='/evidence/']").AttrOr("href", "")
	for _, c := range []*webtest.Client{ada, ines} {
		file := c.Get(path).Expect(200)
		require.Equal(t, "application/pdf", file.Header.Get("Content-Type"))
		require.Equal(t, "attachment; filename=page.html.pdf", file.Header.Get("Content-Disposition"))
	}
	for _, who := range []account.Actor{o.Issuer("theo"), o.Person("ben", account.Improver), o.Person("audrey", account.Auditor)} {
		s.SignedIn(who).Get(path).Expect(403)
	}
	s.Stranger().Get(strings.Replace(path, "evidence", "images", 1)).Expect(404)
}

func TestQueueFiltersAndDecidesInPlaceOrManyAtOnce(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	aid, tools := o.Type("first_aid"), o.Type("power_tools")
	old := o.Ask(o.Person("ada", account.Improver), aid)
	s.Time.Advance(8 * 24 * time.Hour)
	ben, cy := o.Ask(o.Person("ben", account.Improver), tools), o.Ask(o.Person("cy", account.Improver), aid)
	c := s.SignedIn(o.Admin)
	listed := func(query string) []string {
		return c.Get("/review" + query).Expect(200).Find(".row-link").Map(func(_ int, e *goquery.Selection) string { return strings.Fields(e.Text())[0] })
	}
	require.Equal(t, []string{"Ada", "Ben", "Cy"}, listed(""))
	require.Equal(t, []string{"Ada", "Cy"}, listed("?type=first_aid"))
	require.Equal(t, []string{"Ada"}, listed("?age=7"))
	require.Empty(t, listed("?type=unknown"))

	quick := "/review/requests/" + string(old.ID) + "/quick"
	row := c.HTMX().Form(quick, webtest.Values("decision", "denied")).Expect(200).Shows("Denied")
	require.Equal(t, "2", row.Find("#count-review").Text())
	c.HTMX().Form(quick, webtest.Values("decision", "approved")).Expect(409).Shows("already been denied")

	picked := webtest.Values("decision", "approved", "request", string(ben.ID), "request", string(cy.ID))
	c.Form("/review/selection", webtest.Values("decision", "approved")).Expect(422).Shows("Tick at least one")
	c.Form("/review/selection", picked).Expect(200).Shows("Approve 2 requests?")
	require.Zero(t, s.Count("grants"), "nothing happens before it is confirmed")
	c.Form("/review/selection/decide", picked).Follow().Shows("2 requests were approved.")
	require.Equal(t, []string{"Cy", "Ben"}, listed("?status=approved"))
}

func TestAuditIsFilteredAndExportsNoFormula(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind := o.Type("first_aid")
	p := apptest.Must(s.Accounts.CreatePerson(s.Ctx, o.Admin, account.NewPerson{Details: account.Details{Name: "=Zoë(1)"}}))(t)
	g := o.Grant(o.Actor(p.ID), kind, nil)
	o.Grant(o.Person("ben"), o.Type("power_tools"), nil)
	s.Time.Set(time.Date(2031, 5, 5, 23, 30, 0, 0, time.UTC))
	apptest.Must(s.Grants.Revoke(s.Ctx, o.Admin, g.ID, "@SUM(A1),\n\"quoted\""))(t)

	c := s.SignedIn(o.Person("audrey", account.Auditor))
	for query, rows := range map[string]int{
		"action=grant.created": 2, "action=grant.created&q=zoe": 1, "action=grant.created&type=power_tools": 1, "q=nobody": 0,
		"action=grant.revoked&from=2031-05-05&to=2031-05-05": 1, "action=grant.revoked&to=2031-05-04": 0, "action=grant.revoked&from=2031-05-06": 0,
	} {
		require.Equal(t, rows, c.Get("/manage/audit?"+query).Expect(200).Find("tbody tr").Length(), query)
	}
	c.Get("/manage/audit?from=soon").Shows(`The "from" date must look like`)

	apptest.Must(s.DB.ExecContext(s.Ctx, `INSERT INTO events (org_id, type, at, actor_kind) SELECT ?, 'session.started', now(), 'system' FROM generate_series(1, 4100)`, o.Org.ID))(t)
	text, hasBOM := strings.CutPrefix(c.Get("/manage/audit/export").Expect(200).Body, "\ufeff")
	require.True(t, hasBOM)
	records := apptest.Must(csv.NewReader(strings.NewReader(text)).ReadAll())(t)
	require.Len(t, records, 1+s.Count("events"), "across chunks that end among events of one instant")
	for _, cell := range slices.Concat(records...) {
		require.False(t, cell != "" && strings.Contains("=+-@", cell[:1]), cell)
	}
	require.Contains(t, text, "Zoë")
}
