package importer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
)

// secondFile renames Ana, renews her card and puts her in a new team. It also brings a new person and a new type.
const secondFile = `Name,Email,Staff number,Team,Qualification,Obtained,Expires
Ana Costa,ana@example.org,1,Park,First aid,2026-12-01,2029-11-30
Bo Berg,bo@example.org,2,Park,Diving,2026-12-01,2027-01-31
`

func TestWithdrawingAnImportPutsEverythingBack(t *testing.T) {
	o := newOffice(t)
	first := o.run(card("2025-01-01", "2027-12-31"), creating)
	people, grants := o.people(), o.grants()
	second := o.run(secondFile, creating)
	apptest.RequireFault(t, o.Imports.Withdraw(o.Ctx, o.Admin, *first.ID), fault.KindConflict)

	o.Time.Advance(45 * 24 * time.Hour) // in which a credential expires, which is nobody's act
	require.NoError(t, o.Grants.SweepExpiry(o.Ctx))
	o.RequireAtomic(func() error { return o.Imports.Withdraw(o.Ctx, o.Admin, *second.ID) }, "events")
	require.Equal(t, people, o.people())
	require.Equal(t, grants, o.grants())
	require.Equal(t, []int{0, 1}, []int{o.Count("teams"), o.Count("credential_types")})
	for table, rows := range o.Snapshot() {
		require.NotContains(t, rows, "Bo Berg", table)
	}
	apptest.RequireFault(t, o.Imports.Withdraw(o.Ctx, o.Admin, *second.ID), fault.KindConflict)

	again := o.run(secondFile, creating)
	require.Equal(t, second.People, again.People)
	require.Equal(t, 2, again.Grants.Created, "a withdrawal bars nobody, as a revocation would")
	require.NoError(t, o.Imports.Withdraw(o.Ctx, o.Admin, *again.ID))
	require.NoError(t, o.Imports.Withdraw(o.Ctx, o.Admin, *first.ID))
	require.Empty(t, o.people())
}

func TestAnImportThatHasBeenActedOnStays(t *testing.T) {
	for name, act := range map[string]func(office, importer.ID){
		"a suspension": func(o office, _ importer.ID) { o.Suspend(o.grantOf("Ana Costa")) },
		"a correction": func(o office, _ importer.ID) {
			o.Correct(o.grantOf("Bo Berg"), func(said *grant.Statement) { said.Number = "L-1" })
		},
		"a copy in a wallet": func(o office, _ importer.ID) {
			o.CollectOwn(o.Actor(o.personCalled("Ana Costa")), o.grantOf("Ana Costa"))
		},
		"an invitation": func(o office, which importer.ID) { require.NoError(o.T, o.Imports.Invite(o.Ctx, o.Admin, which)) },
		"a request":     func(o office, _ importer.ID) { o.Ask(o.Actor(o.personCalled("Bo Berg")), o.Type("rigging")) },
		"another name": func(o office, _ importer.ID) {
			o.Rename(o.Actor(o.personCalled("Ana Costa")), "Ana Third", "ana@example.org")
		},
		"a requirement": func(o office, _ importer.ID) {
			park := apptest.Must(o.Teams.Teams(o.Ctx, o.Admin))(o.T)[0]
			apptest.Must(o.Teams.Save(o.Ctx, o.Admin, park.ID, team.Input{Required: []id.Type{o.Type("rigging").ID}}))(o.T)
		},
		"too long a time": func(o office, _ importer.ID) { o.Time.Advance((importer.NoteDays + 1) * 24 * time.Hour) },
	} {
		t.Run(name, func(t *testing.T) {
			o := newOffice(t)
			o.run(card("2025-01-01", "2027-12-31"), creating)
			which := *o.run(secondFile, creating).ID
			require.NoError(t, o.Imports.Withdrawable(o.Ctx, o.Admin, which))
			act(o, which)
			before := o.Snapshot()
			apptest.RequireFault(t, o.Imports.Withdraw(o.Ctx, o.Admin, which), fault.KindConflict)
			require.Equal(t, before, o.Snapshot())
		})
	}
}
