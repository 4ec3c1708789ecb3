package statuslist_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/statuslist"
)

func TestTwoProcessesNeverShareASlotAndAFullListRollsOver(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	processes := []*statuslist.Service{o.StatusLists, apptest.Must(app.New(o.Ctx, o.Config))(t).StatusLists}
	first := apptest.Must(o.StatusLists.Reserve(o.Ctx, o.Org.ID, format.SDJWT))(t)
	apptest.Must(o.DB.ExecContext(o.Ctx, "UPDATE status_lists SET reserved = ?", statuslist.Size-256))(t)

	slots := make([]statuslist.Slot, 600)
	for _, err := range apptest.Race(len(slots), func(i int) (err error) {
		slots[i], err = processes[i%2].Reserve(o.Ctx, o.Org.ID, format.SDJWT)
		return err
	}) {
		require.NoError(t, err)
	}
	seen, lists, ranges := map[statuslist.Slot]bool{first: true}, map[statuslist.ListID]bool{}, map[int]bool{}
	for _, slot := range slots {
		require.False(t, seen[slot], "%v was given twice", slot)
		require.True(t, slot.Index >= 0 && slot.Index < statuslist.Size)
		seen[slot], lists[slot.List], ranges[slot.Index*16/statuslist.Size] = true, true, true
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
		signed := apptest.Must(other.StatusLists.List(o.Ctx, "north", copies[0].List))(t)
		keys := apptest.Must(o.Keys.Keys(o.Ctx, o.Org))(t)
		list := apptest.Must(statusbits.VerifyToken(string(signed.Body), o.StatusLists.URL(o.Org, copies[0].List), keys, o.Now()))(t)
		return slice.Map(copies, func(c issuance.Copy) int { return apptest.Must(list.Status(c.Index))(t) })
	}
	require.Equal(t, []int{0, 0, 0, 0}, read())
	for _, err := range apptest.Race(3, func(i int) error { _, err := o.Grants.Revoke(o.Ctx, o.Admin, copies[i].Grant, ""); return err }) {
		require.NoError(t, err)
	}
	require.Equal(t, []int{1, 1, 1, 0}, read(), "no revocation may be lost to another")
}
