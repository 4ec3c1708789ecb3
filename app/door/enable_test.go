package door_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
)

func TestForStaffADoorSystemDecidesDoorsAndNeverSigningIn(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	system := o.Admin
	system.TokenScopes = []account.TokenScope{account.ScopePeople}
	pin := apptest.Must(o.Doors.Kinds(o.Ctx, o.Admin))(t).Of(door.PIN).Number

	for value, role := range map[string]account.Role{"1111": account.Admin, "2222": account.Issuer, "3333": account.Auditor, "4444": account.Proposer, "5555": account.Improver} {
		who := o.Person(string(role), role)
		put := func(enabled bool) {
			p := apptest.Must(o.Doors.UpdatePerson(o.Ctx, system, who.Person, func(in *door.PersonInput) { in.Enabled, in.PIN = enabled, &value }))(t)
			require.Equal(t, enabled, p.Details.Open(p.Person), "it answers with what it was told")
		}
		requireState := func(opens, signsIn bool) {
			t.Helper()
			_, err := o.Accounts.ActorFor(o.Ctx, who.Person)
			require.Equal(t, []bool{opens, signsIn}, []bool{apptest.Must(o.Doors.Check(o.Ctx, o.Admin, pin, value))(t).Granted(), err == nil}, role)
		}
		staff := role != account.Improver
		put(false)
		requireState(false, staff)
		apptest.Must(o.Doors.UpdatePerson(o.Ctx, system, who.Person, func(in *door.PersonInput) { in.Department = "Parks" }))(t)
		requireState(false, staff)
		put(true)
		requireState(true, true)

		require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, who.Person, true))
		put(true)
		requireState(true, !staff)
		require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, who.Person, false))
		require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, who.Person, true))
		requireState(false, false)
		require.NoError(t, o.Accounts.SetDisabled(o.Ctx, o.Admin, who.Person, false))
		require.NoError(t, o.Doors.SetEnabled(o.Ctx, system, who.Person, false))
		requireState(false, staff)
	}
}

func TestADoorSystemLeavesAProposersAddressAndStillShutsTheirDoors(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	system, pavel := o.Admin, o.Person("pavel", account.Proposer)
	system.TokenScopes = []account.TokenScope{account.ScopePeople}
	p := apptest.Must(o.Doors.UpdatePerson(o.Ctx, system, pavel.Person, func(in *door.PersonInput) { in.Email, in.Enabled = "elsewhere@example.org", false }))(t)
	require.Equal(t, []any{pavel.Email, pavel.Email, false}, []any{p.Email, o.Actor(pavel.Person).Email, p.Details.Open(p.Person)})
}
