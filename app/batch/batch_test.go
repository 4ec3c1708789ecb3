package batch_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

type office struct {
	*apptest.Org
	kind grant.Type
}

func newOffice(t testing.TB) office {
	o := apptest.New(t, apptest.AllowPrivateTargets).NewOrg("acme")
	return office{o, o.Type("course", apptest.WithClaims(
		grant.Definition{Name: "full_name", Label: "Full name"}, grant.Definition{Name: "score", Label: "Score", Type: grant.Number},
		grant.Definition{Name: "passed", Label: "Passed on", Type: grant.Date},
	))}
}

// officeOn has a type with other claims, on a day that the sample files suit.
func officeOn(t testing.TB, day string, claims ...grant.Definition) office {
	o := apptest.New(t).NewOrg("acme")
	o.Time.Set(apptest.Must(time.Parse(time.DateOnly, day))(t))
	return office{o, o.Type("course", apptest.WithClaims(claims...))}
}

func register(rows int) []byte {
	file := []byte("Email;Full name;Score;Passed on\n")
	for n := range rows {
		file = fmt.Appendf(file, "row%d@example.org;Zoë Müller %[1]d;%d,5;%d.03.2024\n", n, n%100, 13+n%15)
	}
	return file
}

func (o office) get(b batch.Batch) batch.Batch {
	return apptest.Must(o.Batches.Get(o.Ctx, o.Admin, b.ID))(o.T)
}

func (o office) checked(file []byte, edit func(*batch.Plan)) batch.Batch {
	b := apptest.Must(o.Batches.Begin(o.Ctx, o.Admin, batch.Start{Type: "course", File: &batch.Upload{Name: "spring.csv", Content: bytes.NewReader(file)}}))(o.T)
	if edit != nil {
		edit(&b.Plan)
	}
	require.NoError(o.T, o.Batches.Check(o.Ctx, o.Admin, b.ID, b.Name, b.Plan))
	return o.get(b)
}

func (o office) send(b batch.Batch) error {
	return o.Batches.Send(o.Ctx, o.Admin, b.ID, b.Revision, false)
}

func (o office) followUp(b batch.Batch, task batch.Task) error {
	_, err := o.Batches.FollowUp(o.Ctx, o.Admin, b.ID, task, b.Revision)
	return err
}

func TestConfirmingTwiceSendsOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked(register(2), nil)
	require.Empty(t, o.Inbox("row0@example.org"))
	apptest.RequireFault(t, o.Batches.Send(o.Ctx, o.Admin, b.ID, b.Revision-1, false), fault.KindConflict)
	apptest.RequireOneWinner(t, 4, func(int) error { return o.send(b) })
	require.Len(t, o.Inbox("row0@example.org"), 1)
	require.Equal(t, batch.Completed, o.get(b).State)
	require.Equal(t, 2, o.checked(register(3), nil).Counts.Skipped, "the same people in a new file")

	o.ScanInvitation(o.LastToken("row0@example.org")).Collect()
	b = o.get(b)
	apptest.RequireOneWinner(t, 4, func(int) error { return o.followUp(b, batch.Remind) })
	require.Len(t, o.Inbox("row1@example.org"), 2)
	require.Equal(t, 1, o.Count("invitations WHERE email = 'row0@example.org'"))
}

func TestRestartCarriesOnAndNobodyGetsTwoLinks(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked(register(520), func(p *batch.Plan) { p.Channels = nil })
	require.NoError(t, o.send(b))
	require.True(t, apptest.Must(o.Batches.Step(o.Ctx, b.Org, b.ID))(t))
	require.Equal(t, 498, o.Count("invitations"))
	apptest.Must(o.DB.Exec("DELETE FROM river_job"))(t) // as good as lost, until River rescues them

	restarted := apptest.Must(app.New(o.Ctx, o.Config))(t)
	require.NoError(t, restarted.Batches.Sweep(o.Ctx))
	for _, err := range apptest.Race(2, func(int) error { return restarted.Jobs.Drain(o.Ctx) }) {
		require.NoError(t, err)
	}
	require.Equal(t, []int{520, 520}, []int{o.Count("invitations"), o.Count("(SELECT DISTINCT email FROM invitations) e")})
}

func TestSendingAndMintingAreAtomic(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked(register(2), func(p *batch.Plan) { p.SaveMappingAs = "Register" })
	o.RequireAtomic(func() error { return o.send(b) }, "batch_slices", "events", "river_job", "column_mappings")
	apptest.Must(o.DB.Exec("UPDATE batches SET state = 'RUNNING'"))(t) // which a step notes by itself
	o.RequireAtomic(func() error {
		_, err := o.Batches.Step(o.Ctx, b.Org, b.ID)
		return err
	}, "offers", "invitations", "mail_messages")
}

func TestFailedAreRetriedAndTheRestCancelled(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked(register(2), nil)
	require.NoError(t, o.send(b))
	bounced := apptest.Must(o.Invitations.Look(o.Ctx, o.LastToken("row0@example.org")))(t).Invitation
	apptest.Must(o.Invitations.Report(o.Ctx, o.Admin, invitation.Report{Invitation: bounced.ID, State: invitation.Bounced}))(t)
	require.NoError(t, o.followUp(o.get(b), batch.Retry))
	require.Len(t, o.Inbox("row0@example.org"), 2)
	require.Len(t, o.Inbox("row1@example.org"), 1)
	require.NoError(t, o.followUp(o.get(b), batch.Cancel))
	o.RunJobs()
	require.Equal(t, 2, o.get(b).Counts.Cancelled)

	unminted := o.checked(register(3), nil)
	require.NoError(t, o.send(unminted))
	require.NoError(t, o.followUp(o.get(unminted), batch.Cancel))
	require.Empty(t, o.Inbox("row2@example.org"))
	require.Equal(t, batch.Partial, o.get(unminted).State)
}

func TestFinishingQueuesOneWebhook(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	heard := make(chan []byte, 2)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		heard <- body
	}))
	defer receiver.Close()
	_, _, err := o.Webhooks.Create(o.Ctx, o.Admin, webhook.Input{URL: receiver.URL, Events: []webhook.Kind{webhook.BatchCompleted}})
	require.NoError(t, err)
	require.NoError(t, o.send(o.checked(register(2), nil)))
	o.RunJobs()
	require.Len(t, heard, 1)
	require.Contains(t, string(<-heard), `"state":"COMPLETED","total":2,"minted":2,"delivered":2,"failed":0`)
}

func TestRejectedRowsCanBeMendedAndTheTemplateMatchesItself(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	var file bytes.Buffer
	require.NoError(t, batch.WriteTemplate(&file, o.kind))
	b := o.checked(append(file.Bytes(), "a@example.org,Ada,=Zoë,many,2024-03-01\r\nb@example.org,Bo,Bo,1,\r\n"...), nil)
	require.Len(t, b.Plan.Mapping.Columns, 3)
	var rejected bytes.Buffer
	require.NoError(t, o.Batches.WriteRejected(o.Ctx, &rejected, b))
	require.Contains(t, rejected.String(), "'=Zoë,many,2024-03-01,,,,,2,Score: ")
	mended := o.checked(bytes.Replace(rejected.Bytes(), []byte(",many,"), []byte(",9,"), 1), nil)
	require.Equal(t, []int{1, 0}, []int{mended.Total, mended.Counts.Rejected})
}

func TestFileIsReadAgainInAnotherCodePage(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked([]byte("email;name\na@example.org;\xc8\xe2\xe0\xed\n"), nil)
	require.NoError(t, o.Batches.Reread(o.Ctx, o.Admin, b.ID, sheet.Options{Encoding: "windows-1251"}))
	require.Equal(t, "Иван", apptest.Must(o.Batches.Draft(o.Ctx, o.Admin, b.ID))(t).Rows[0].Cells[1])
	require.Equal(t, 1, o.Count("recipient_rows"))
	apptest.RequireFault(t, o.send(o.get(b)), fault.KindConflict)
}

func TestRowsAreErasedAndUnkeptListsCleanedAway(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	const file = "email,score\nAl <AL@example.org>,x\nsal@example.org,1\n"
	require.NoError(t, o.send(o.checked([]byte(file), func(p *batch.Plan) { p.KeepAs = "Crew" })))
	require.NoError(t, o.send(o.checked(register(1), nil)))
	o.checked([]byte(file), nil)
	o.RunJobs()
	require.NoError(t, db.Do(o.Ctx, o.DB, func(tx bun.Tx) error { return o.Batches.Erase(o.Ctx, tx, o.Org.Org.ID, "al@example.org") }))
	require.Equal(t, 3, o.Count("recipient_rows"))
	require.Zero(t, o.Count("recipient_lists WHERE content IS NOT NULL"))
	require.NotContains(t, o.Snapshot()["batch_rejections"], "AL@")

	o.Time.Set(o.Now().AddDate(0, 0, batch.KeepDays+1))
	require.NoError(t, o.Batches.Sweep(o.Ctx))
	require.Equal(t, []int{1, 1, 2}, []int{o.Count("recipient_lists"), o.Count("recipient_rows"), o.Count("batches")})
}
