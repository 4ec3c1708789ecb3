package batch_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestKeptListIsMatchedAsBeforeAndDeletedOnlyOnceItIsMinted(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	sent := o.checked([]byte("Email;Who\nada@example.org;Ada\n"), func(p *batch.Plan) {
		p.KeepAs = "Crew"
		p.Mapping.Name = []string{"Who"}
	})
	require.NoError(t, o.send(sent))
	apptest.RequireFault(t, o.Batches.DeleteSource(o.Ctx, o.Admin, sent.ListID), fault.KindConflict)
	o.RunJobs()

	draft := apptest.Must(o.Batches.Begin(o.Ctx, o.Admin, batch.Start{Type: "course", Source: sent.ListID}))(t)
	require.Equal(t, []string{"Who"}, draft.Plan.Mapping.Name)
	apptest.RequireFault(t, o.Batches.DeleteSource(o.Ctx, o.Issuer("theo", o.Type("other")), sent.ListID), fault.KindNotFound)
	require.NoError(t, o.Batches.DeleteSource(o.Ctx, o.Admin, sent.ListID))
	require.Zero(t, o.Count("recipient_rows"))
	require.Zero(t, o.Count("batches WHERE id = ?", draft.ID))
	require.Equal(t, batch.Completed, o.get(sent).State)
}

func TestFileWithoutRecipientsIsRefusedAndADraftWithOnlyBadRowsIsNotSent(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for _, content := range []string{"", "Email;Name\n", "%PDF-1.4"} {
		_, err := o.Batches.Begin(o.Ctx, o.Admin, batch.Start{Type: "course", File: &batch.Upload{Name: "spring.csv", Content: strings.NewReader(content)}})
		apptest.RequireField(t, err, "file")
	}
	b := o.checked([]byte("Email;Name\nnobody;Ada\n"), nil)
	require.ErrorContains(t, o.send(b), "There is nobody to send to")
	require.NoError(t, o.Batches.Discard(o.Ctx, o.Admin, b.ID))
	require.Zero(t, o.Count("batches")+o.Count("recipient_lists")+o.Count("recipient_rows"))
}

func TestRowsAreRejectedIfTheirProfileIsDeletedBeforeTheyAreMinted(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	profile := apptest.Must(o.Accounts.SaveProfile(o.Ctx, o.Admin, "", account.ProfileInput{Name: "Kitchen"}))(t)
	b := o.checked(register(2), func(p *batch.Plan) { p.Profile = profile.ID })
	require.NoError(t, o.send(b))
	require.NoError(t, o.Accounts.DeleteProfile(o.Ctx, o.Admin, profile.ID))
	o.RunJobs()
	require.Equal(t, batch.Failed, o.get(b).State)
	require.Equal(t, 2, o.get(b).Counts.Rejected)
}
