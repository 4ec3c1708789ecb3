package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func (o office) checked(content string) importer.Import {
	draft := apptest.Must(o.Imports.Begin(o.Ctx, o.Admin, fileOf(content)))(o.T)
	require.NoError(o.T, o.Imports.Check(o.Ctx, o.Admin, draft.ID, func(*importer.Plan) {}))
	return o.latest(draft.ID)
}

func (o office) latest(which importer.ID) importer.Import {
	return apptest.Must(o.Imports.Get(o.Ctx, o.Admin, which))(o.T)
}

func TestADraftChangesNothingUntilItIsConfirmedAsItWasChecked(t *testing.T) {
	o := newOffice(t)
	draft := o.checked(card("2025-01-01", "2027-12-31"))
	require.Equal(t, importer.People{Created: 1}, draft.Summary.People)
	require.Equal(t, []string{"First aid"}, draft.Summary.NewTypes)
	o.RunJobs()
	require.Empty(t, o.people())
	require.Zero(t, o.Count("credential_types"))

	require.NoError(t, o.Imports.Check(o.Ctx, o.Admin, draft.ID, func(*importer.Plan) {}))
	apptest.RequireFault(t, o.Imports.Confirm(o.Ctx, o.Admin, draft.ID, draft.Revision), fault.KindConflict)
	revision := o.latest(draft.ID).Revision
	apptest.RequireOneWinner(t, 4, func(int) error { return o.Imports.Confirm(o.Ctx, o.Admin, draft.ID, revision) })
	o.RunJobs()
	require.Equal(t, importer.Done, o.latest(draft.ID).State)
	require.Equal(t, draft.Summary.Types, o.latest(draft.ID).Summary.Types)
	require.Len(t, o.grants(), 1)
	require.Zero(t, o.Count("imports WHERE content IS NOT NULL"), "the file is not kept")
}

func TestADraftWithAnOpenQuestionCannotBeConfirmedAndLapses(t *testing.T) {
	o := newOffice(t)
	o.run(staff+"Mia Stone,home@example.org,\n", creating)
	draft := o.checked(staff + "Leo Stone,home@example.org,\n")
	require.ErrorContains(t, o.Imports.Confirm(o.Ctx, o.Admin, draft.ID, draft.Revision), "Answer the questions")

	o.Time.Advance((importer.DraftDays + 1) * 24 * time.Hour)
	require.NoError(t, o.Imports.Work(o.Ctx))
	_, err := o.Imports.Get(o.Ctx, o.Admin, draft.ID)
	apptest.RequireFault(t, err, fault.KindNotFound)
}

func TestALongImportCarriesOnAfterAFailureAndStoresEachRowOnce(t *testing.T) {
	o := newOffice(t)
	var file strings.Builder
	file.WriteString("Name,Crew,Qualification,Expires\n")
	for n := range 2100 {
		fmt.Fprintf(&file, "Worker %d,%d,Course %d,2028-01-31\n", n, n/700, n/900)
	}
	draft := o.checked(file.String())
	require.NoError(t, o.Imports.Confirm(o.Ctx, o.Admin, draft.ID, draft.Revision))

	apptest.Must(o.DB.Exec("ALTER TABLE import_steps ADD CONSTRAINT crash CHECK (number = 0)"))(t)
	require.Error(t, o.Imports.Work(o.Ctx))
	require.Equal(t, importer.Running, o.latest(draft.ID).State)
	require.Equal(t, 1000, o.latest(draft.ID).PeopleDone)
	require.Equal(t, 1000, o.Count("grants"))
	_, err := o.try("Name\nAna Silva\n", creating)
	require.ErrorContains(t, err, "Another import is still running")

	apptest.Must(o.DB.Exec("ALTER TABLE import_steps DROP CONSTRAINT crash"))(t)
	for _, err := range apptest.Race(2, func(int) error { return o.Imports.Work(o.Ctx) }) {
		require.NoError(t, err)
	}
	done := o.latest(draft.ID)
	require.Equal(t, importer.Done, done.State)
	require.Equal(t, draft.Summary, done.Summary)
	require.Equal(t, []int{2100, 2100, 2100, 3, 3}, []int{len(o.people()), o.Count("grants"), o.Count("team_members"), o.Count("teams"), o.Count("credential_types")})

	require.NoError(t, o.Imports.Withdraw(o.Ctx, o.Admin, draft.ID))
	require.Zero(t, len(o.people())+o.Count("grants")+o.Count("teams")+o.Count("credential_types"))
}
