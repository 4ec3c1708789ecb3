package batch_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
)

func input(t *testing.T, name string) []byte { return apptest.Must(os.ReadFile("testdata/" + name))(t) }

// offered describes each offer that has been made: its address, its name, and any claims and dates.
func (o office) offered() (offers []string) {
	require.NoError(o.T, o.DB.NewRaw(`SELECT concat_ws(' | ', coalesce(email, ''), recipient_name, nullif(claims::text, '{}'), obtained_on, last_day)
		FROM offers ORDER BY 1`).Scan(o.Ctx, &offers))
	return offers
}

func TestFilesAsPeopleHaveThemGiveTheRightOffers(t *testing.T) {
	t.Parallel()
	const ana, bo, cy = "ana@example.org | Ana Silva", "bo@example.org | Bo Berg", "cy@example.org | Cy Okafor"
	const timestamp = ` | {"passed": "2026-11-19", "total_score": `
	const passed = ` | {"passed": "2026-11-19"} | 2026-11-19`
	date := func(name, label string) grant.Definitions {
		return grant.Definitions{{Name: name, Label: label, Type: grant.Date}}
	}
	for _, c := range []struct {
		files    string // of which each gives the same
		claims   grant.Definitions
		plan     func(*batch.Plan)
		offers   []string
		problems []string
	}{
		{files: "zoom-webinar-attendee-report.csv", offers: []string{ana, bo, cy}},
		{files: "teams-attendance.csv", offers: []string{ana, "bo@example.net | Bo Berg (External)", "hana@example.org | Hana Host"}},
		{files: "manager-email-column-first.csv", offers: []string{ana, bo}},
		{files: "zoom-name-heading-not-matched.csv", offers: []string{ana, bo}, problems: []string{"address is missing. Add one, or choose to hand links out."}},
		{
			files: "date-merged-down-three-rows.xlsx date-merged-down-three-rows.ods", claims: date("passed", ""),
			offers: []string{ana + passed, bo + passed, cy + passed},
		},
		{
			files:  "number-formats-prefix-and-percent.xlsx number-formats-prefix-and-percent.ods",
			claims: grant.Definitions{{Name: "cert"}, {Name: "score"}, {Name: "hours", Type: grant.Number}},
			offers: []string{`ana@example.org |  | {"cert": "FA-00417", "hours": 1.5, "score": "87%"}`, `bo@example.org |  | {"cert": "FA-00032", "hours": 2, "score": "67%"}`},
		},
		{files: "failed-row-filtered-out.xlsx failed-row-filtered-out.ods", offers: []string{ana}},
		{files: "failed-row-filtered-out.xlsx", plan: func(p *batch.Plan) { p.SkipHidden = false }, offers: []string{ana, bo}},
		{files: "birth-date-two-digit-year.csv", claims: date("day", "Date of birth"), offers: []string{ana + ` | {"day": "1948-03-14"}`}},
		{
			files: "dates-short-dashes-and-weekdays.csv", claims: date("passed", ""), plan: func(p *batch.Plan) { p.DateOrder = sheet.DayFirst },
			offers: []string{
				"a@example.org | " + passed, `b@example.org |  | {"passed": "2026-11-09"} | 2026-11-09`, "c@example.org | " + passed, "d@example.org | " + passed, "e@example.org | " + passed,
			},
		},
		{
			files: "google-forms-timestamp-and-score.csv", claims: append(date("passed", "Timestamp"), grant.Definition{Name: "total_score", Type: grant.Number}),
			offers: []string{ana + timestamp + "8}", bo + timestamp + "9}"},
		},
		{files: "outlook-to-line-three-people.txt", offers: []string{"ana@example.org | Silva, Ana", "bo@example.org | Berg, Bo", "cy@example.org | "}},
		{files: "address-with-joiner-or-stray-mark.csv", offers: []string{"fay@example.org | ", "gus@example.org | ", "quin@example.org | "}},
		{files: "people-without-email.csv", offers: []string{" | Ana Silva", " | Bo Berg"}},
		{files: "people-libreoffice.ods", offers: []string{ana}},
		{
			files: "siblings-share-parent-email.csv", plan: func(p *batch.Plan) { p.Keys = []string{"Pupil ID"} }, offers: []string{"parent@example.org | Mia Stone"},
			problems: []string{"also in row 2, and an address belongs to one person. If this is someone else, give them their own address, or leave it empty"},
		},
		{files: "old-course-with-own-expiry.csv", offers: []string{ana + " | 2024-03-14 | 2027-03-13"}},
	} {
		for file := range strings.FieldsSeq(c.files) {
			t.Run(file, func(t *testing.T) {
				t.Parallel()
				o := officeOn(t, "2026-12-01", c.claims...)
				b := o.checked(input(t, file), c.plan)
				problems := o.problems(b)
				require.Len(t, problems, len(c.problems))
				for n, want := range c.problems {
					require.Contains(t, problems[n].Reason(), want)
				}
				require.NoError(t, o.send(b))
				o.RunJobs()
				require.ElementsMatch(t, c.offers, o.offered())
			})
		}
	}
}

func TestAnOldExcelFileIsRefusedWithWhatToDo(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	_, err := o.Batches.Begin(o.Ctx, o.Admin, batch.Start{Type: "course", File: &batch.Upload{Content: bytes.NewReader(input(t, "people-excel-97.xls"))}})
	require.ErrorContains(t, err, "(.xls). Save the list as .xlsx or CSV")
}

func TestTwoColumnsThatCouldBeTheRecipientsAreAskedAbout(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.begin("Name,Contact 1,Contact 2\nAda,ada@example.org,ben@example.org\n")
	require.Empty(t, b.Plan.Mapping.Email)
	b.Plan.Channels = []invitation.Preference{{Channel: invitation.OutOfBand}}
	require.ErrorContains(t, o.Batches.Check(o.Ctx, o.Admin, b.ID, "", b.Plan), "“Contact 1”, “Contact 2”. Choose one.")
}

func TestPlaceholdersAreEmptyOnlyInOptionalClaims(t *testing.T) {
	t.Parallel()
	o := officeOn(t, "2026-12-01", grant.Definition{Name: "note"}, grant.Definition{Name: "grade", Required: true}, grant.Definition{Name: "score", Type: grant.Number})
	b := o.checked([]byte("Email,First name,Surname,Note,Grade,Score,Expiry\na@example.org,Sukarno,-,N/A,-,none,–\nb@example.org,B,C,None,A,1,tbc\n"), nil)
	require.Equal(t, []string{"Expiry: “tbc” is not a date. Write it like 2024-01-31."}, slice.Map(o.problems(b), batch.Rejection.Reason))
	require.NoError(t, o.send(b))
	o.RunJobs()
	require.Equal(t, []string{`a@example.org | Sukarno | {"grade": "-"}`}, o.offered())
}

func TestATwoDigitYearNeverPutsThePastInTheFuture(t *testing.T) {
	t.Parallel()
	o := officeOn(t, "2026-12-01", grant.Definition{Name: "born", Type: grant.Date})
	b := o.checked([]byte("Email,Born,Obtained,Expiry\na@example.org,48.14.03,14/03/24,14/03/48\nb@example.org,,14/03/48,\n"), func(p *batch.Plan) {
		p.Mapping.Columns[0].Transform = batch.Transform{Type: batch.DateFormat, SourceFormat: "yy.dd.MM"}
	})
	require.Contains(t, o.problems(b)[0].Reason(), "would be in 2048, which is in the future")
	require.NoError(t, o.send(b))
	o.RunJobs()
	require.Equal(t, []string{`a@example.org |  | {"born": "1948-03-14"} | 2024-03-14 | 2048-03-14`}, o.offered())
}

func TestRowsWithoutAnAddressAreHandedOutBesideThoseMailedAndCanBeErased(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked([]byte("Name,Email,Score\nAda,ada@example.org,1\nBen,,2\nBen,n/a,3\n,,\nTotal,,6\n"), func(p *batch.Plan) {
		p.Channels = []invitation.Preference{{Channel: invitation.Email}, {Channel: invitation.OutOfBand}}
	})
	require.Contains(t, o.problems(b)[0].Reason(), "needs a name")
	require.NoError(t, o.send(b))
	require.Len(t, o.Inbox("ada@example.org"), 1)
	links := apptest.Must(o.Invitations.Download(o.Ctx, o.Admin, invitation.Holding{Batch: b.ID}))(t)
	require.Equal(t, []string{"Ben", "Ben"}, slice.Map(links, func(m invitation.Minted) string { return m.RecipientName }))
	for _, link := range links {
		o.ScanInvitation(link.Token).Collect()
	}
	var bens []grant.Grant
	require.NoError(t, o.DB.NewRaw("SELECT DISTINCT person_id FROM grants WHERE holder_name = 'Ben'").Scan(o.Ctx, &bens))
	require.Len(t, bens, 2)
	require.NoError(t, o.Privacy.Erase(o.Ctx, o.Admin, bens[0].PersonID))
	require.Equal(t, 1, o.Count("recipient_rows WHERE 'Ben' = ANY (cells)"))
}

func TestEveryoneDoesNotTakeInHiddenRows(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Grant(o.Person("ana"), o.kind, nil)
	b := o.checked(input(t, "failed-row-filtered-out.xlsx"), nil)
	require.Equal(t, []int{2, 1}, []int{b.Counts.Skipped, b.Counts.Hidden})
	require.NoError(t, o.Batches.Send(o.Ctx, o.Admin, b.ID, b.Revision, true))
	o.RunJobs()
	require.Equal(t, 1, o.Count("offers WHERE blanket"))
	require.Zero(t, o.Count("offers WHERE email = 'bo@example.org'"))
	require.Equal(t, batch.Completed, o.get(b).State)
}

func TestRejectedRowsKeepWhatTheSheetShowed(t *testing.T) {
	t.Parallel()
	o := officeOn(t, "2026-12-01", grant.Definition{Name: "cert"}, grant.Definition{Name: "score", Type: grant.Number}, grant.Definition{Name: "hours", Type: grant.Boolean})
	var file strings.Builder
	require.NoError(t, o.Batches.WriteRejected(o.Ctx, &file, o.checked(input(t, "number-formats-prefix-and-percent.xlsx"), nil)))
	require.Contains(t, file.String(), "ana@example.org,FA-00417,86.6666666666667%,")
}
