package status_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/statuslist"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/status"
)

func TestTwoProcessesNeverShareASlotAndAFullListRollsOver(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	processes := []*status.Service{o.Statuses, apptest.Must(app.New(o.Ctx, o.Config))(t).Statuses}
	first := apptest.Must(o.Statuses.Reserve(o.Ctx, o.Org.ID, format.SDJWT))(t)
	apptest.Must(o.DB.ExecContext(o.Ctx, "UPDATE status_lists SET reserved = ?", status.Size-256))(t)

	slots := make([]status.Slot, 600)
	for _, err := range apptest.Race(len(slots), func(i int) (err error) {
		slots[i], err = processes[i%2].Reserve(o.Ctx, o.Org.ID, format.SDJWT)
		return err
	}) {
		require.NoError(t, err)
	}
	seen, lists, ranges := map[status.Slot]bool{first: true}, map[status.ListID]bool{}, map[int]bool{}
	for _, slot := range slots {
		require.False(t, seen[slot], "%v was given twice", slot)
		require.True(t, slot.Index >= 0 && slot.Index < status.Size)
		seen[slot], lists[slot.List], ranges[slot.Index*16/status.Size] = true, true, true
	}
	require.Greater(t, len(lists), 1)
	require.Len(t, ranges, 16, "indexes must be spread over the list")
}

func TestFirstFetchAfterARevocationShowsItOnAnotherProcess(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	other := apptest.Must(app.New(o.Ctx, o.Config))(t)
	kind := o.Type("first_aid")
	var copies []issuance.Copy
	for _, name := range []string{"ada", "ben", "cy", "di"} {
		holder := o.Person(name)
		g := o.Grant(holder, kind, nil)
		o.ScanInvitation(o.LastToken(holder.Email)).Collect()
		copies = append(copies, apptest.Must(o.Issuance.Copies(o.Ctx, g.ID))(t)...)
	}
	read := func() []int {
		signed := apptest.Must(other.Statuses.List(o.Ctx, "north", copies[0].List))(t)
		keys := apptest.Must(o.Keys.Keys(o.Ctx, o.Org))(t)
		list := apptest.Must(statuslist.VerifyToken(string(signed.Body), o.Statuses.URL(o.Org, copies[0].List), keys, o.Now()))(t)
		return core.Map(copies, func(c issuance.Copy) int { return apptest.Must(list.Status(c.Index))(t) })
	}
	require.Equal(t, []int{0, 0, 0, 0}, read())
	for _, err := range apptest.Race(3, func(i int) error { _, err := o.Credentials.Revoke(o.Ctx, o.Admin, copies[i].Grant, ""); return err }) {
		require.NoError(t, err)
	}
	require.Equal(t, []int{1, 1, 1, 0}, read(), "no revocation may be lost to another")
}
