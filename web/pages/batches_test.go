package pages_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/web/webtest"
)

// desk is an admin at the batch pages, with a type that has a claim for each transform.
type desk struct {
	*apptest.Org
	staff *webtest.Client
}

func newDesk(t *testing.T) desk {
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("first_aid", apptest.WithClaims(
		grant.Definition{Name: "course"}, grant.Definition{Name: "family"}, grant.Definition{Name: "place"},
		grant.Definition{Name: "grade"}, grant.Definition{Name: "passed", Type: grant.Date},
	))
	return desk{o, s.SignedIn(o.Admin)}
}

// upload begins a draft, and returns its path.
func (d desk) upload(content string) string {
	begun := d.staff.Upload("/manage/batches/new", webtest.Values("type", "first_aid"), webtest.File{Field: "file", Name: "spring.csv", Content: []byte(content)})
	return strings.TrimSuffix(begun.Expect(303).Header.Get("Location"), "/columns")
}

// confirm opens a page that must show text, and sends its form.
func (d desk) confirm(page, text, action string) *webtest.Response {
	return d.staff.Form(action, webtest.Values("revision", d.staff.Get(page).Expect(200).Shows(text).Value("revision")))
}

func (d desk) send(content string) string {
	path := d.upload(content)
	d.staff.Form(path+"/columns", webtest.Values("recipientColumn", "email", "life", "14")).Expect(303)
	d.confirm(path+"/check", "Check and send", path+"/send").Expect(303)
	d.RunJobs()
	return path
}

func TestTransformsChosenOnThePageShapeTheClaimsAndComeBackInTheForm(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	path := d.upload("email,Name,Town,County,Mark,Day\nada@example.org,Ada King Lovelace,Ockham,Surrey,b,2024.31.01\n")
	chosen := webtest.Values("recipientColumn", "email", "life", "14",
		"transform.course", "constant", "value.course", "Spring",
		"column.family", "Name", "transform.family", "split", "separator.family", " ", "part.family", "last",
		"column.place", "Town", "transform.place", "concat", "join.place", "County", "separator.place", ", ",
		"column.grade", "Mark", "transform.grade", "upper-case",
		"column.passed", "Day", "transform.passed", "date-format", "from.passed", "yyyy.dd.MM")
	require.Equal(t, "Spring", d.staff.Form(path+"/columns", chosen).Expect(422).Shows("The part must be a number").Value("value.course"))
	chosen.Set("part.family", "-1")
	d.staff.Form(path+"/columns", chosen).Follow().Shows("Ockham, Surrey", "31 January 2024")

	back := d.staff.Get(path + "/columns")
	for _, name := range []string{"value.course", "part.family", "separator.place", "from.passed"} {
		require.Equal(t, chosen.Get(name), back.Value(name), name)
	}
	require.Equal(t, "County", back.Find("[name='join.place'][checked]").AttrOr("value", ""))

	d.confirm(path+"/check", "Send to 1 person", path+"/send").Expect(303)
	offered := apptest.Must(d.Invitations.Look(d.Ctx, d.LastToken("ada@example.org")))(t).Offer
	require.JSONEq(t, `{"course": "Spring", "family": "Lovelace", "place": "Ockham, Surrey", "grade": "B", "passed": "2024-01-31"}`,
		string(apptest.Must(json.Marshal(offered.Claims))(t)))
}

func TestReminderGoesOnceToThoseWhoHaveNotClaimed(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	path := d.send("email\nada@example.org\nben@example.org\n")
	d.ScanInvitation(d.LastToken("ada@example.org")).Collect()
	mailed, first := len(d.Inbox("ada@example.org")), d.LastLink("ben@example.org")

	form := webtest.Values("revision", d.staff.Get(path+"/remind").Shows("Remind 1 person?").Value("revision"))
	d.staff.Form(path+"/remind", form).Follow().Shows("1 invitation is being sent again")
	d.staff.Form(path+"/remind", form).Expect(409)
	require.Len(t, d.Inbox("ada@example.org"), mailed)
	require.Len(t, d.Inbox("ben@example.org"), 2)
	d.staff.Get(first).Expect(410).Shows("There is a newer link")
	d.staff.Get(d.LastLink("ben@example.org")).Expect(200)
}

func TestRetryWritesOnlyToThoseWhoseMailFailed(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	path := d.send("email\nada@example.org\nben@example.org\n")
	d.staff.Get(path + "/retry").Follow().Shows("There is nobody in this batch")

	bounced := apptest.Must(d.Invitations.Resolve(d.Ctx, d.Admin, d.LastToken("ben@example.org")))(t)
	apptest.Must(d.Invitations.Report(d.Ctx, d.Admin, invitation.Report{Invitation: bounced.ID, State: invitation.Bounced}))(t)
	d.staff.Get(path).Shows("Retry the failed")
	d.confirm(path+"/retry", "Try 1 invitation again?", path+"/retry").Follow().Shows("1 invitation is being tried again")
	require.Len(t, d.Inbox("ada@example.org"), 1)
	require.Len(t, d.Inbox("ben@example.org"), 2)
	require.NotContains(t, d.staff.Get(path).Text(), "Retry the failed")
}

func TestDraftWaitsOnTheHomePageUntilDiscardingItIsConfirmed(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	path := d.upload("email\nada@example.org\n")
	require.Equal(t, 1, d.staff.Get(path+"/columns").Find("a[href='"+path+"/discard']").Length())
	d.staff.Get(path+"/discard").Shows("Discard the draft “spring”?", "1 row")
	d.staff.Get("/").Shows("A batch has not been sent")

	d.staff.Form(path+"/discard", nil).Follow().Shows("The draft is discarded")
	d.staff.Get(path).Expect(404)
	require.NotContains(t, d.staff.Get("/").Text(), "A batch has not been sent")
}

func TestTypesPageLinksToItsBatchTemplate(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	link := d.staff.Get("/manage/types/first_aid/edit").Find("a:contains('Batch template')").AttrOr("href", "")
	require.Contains(t, d.staff.Get(link).Expect(200).Body, "passed")
}

func TestTheLastCheckSaysWhatIsLeftOutAndWhatIsMissing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	sample := func(name string) string {
		return string(apptest.Must(os.ReadFile("../../app/batch/testdata/" + name))(t))
	}
	check := func(path string, more ...string) *webtest.Response {
		d.staff.Form(path+"/columns", webtest.Values(append(more, "recipientColumn", "Email", "life", "14")...)).Expect(303)
		return d.staff.Get(path + "/check").Expect(200)
	}
	filtered := d.upload(sample("failed-row-filtered-out.xlsx"))
	check(filtered).Shows("1 row, which will be left out", "Send to 1 person", "This batch has no names")
	require.NotContains(t, check(filtered, "includeHidden", "true", "nameColumn", "Name").Shows("Send to 2 people").String(), "has no names")

	report := d.upload(sample("zoom-webinar-attendee-report.csv"))
	d.staff.Get(report+"/columns").Shows("Lists in this file", "Ana Silva")
	d.staff.Form(report+"/reread", webtest.Values("table", "6", "encoding", "utf-8", "delimiter", "comma")).Expect(303)
	check(report).Shows("read “Host Details”", "Send to 1 person")

	pasted := d.staff.Form("/manage/batches/new", webtest.Values("type", "first_aid", "pasted", "Berg, Bo <bo@example.org>; cy@example.org")).Expect(303)
	d.staff.Get(pasted.Header.Get("Location")).Shows("Berg, Bo", "has 2 rows")
}
