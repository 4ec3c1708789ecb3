package door_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

func TestTheDoorReadsTheGrantAndTheDatesLive(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.PIN, "2468")
	s.require(door.PIN)
	require.True(t, fault.HasCode(s.Grants.DeleteType(s.Ctx, s.Admin, "site_safety"), grant.InUse))
	s.requireDoor(door.PIN, "2468", door.QualificationMissing)
	s.Grant(s.ada, s.safety, nil)
	s.requireDoor(door.PIN, "2468", door.OK)
	s.Time.Advance(42 * day)
	s.requireDoor(door.PIN, "2468", door.QualificationExpired)
	apptest.Must(s.Doors.Require(s.Ctx, s.Admin, s.kind(door.PIN), ""))(t)
	s.editAda(func(in *door.PersonInput) {
		in.ValidFrom = s.Now().Add(day).Format(time.RFC3339)
		in.ValidTo = s.Now().Add(2 * day).Format(time.RFC3339)
	})
	for _, want := range []door.Reason{door.NotYetValid, door.OK, door.NoLongerValid} {
		s.requireDoor(door.PIN, "2468", want)
		s.Time.Advance(day)
	}
	require.Equal(t, []int{2, 4}, []int{s.Count("events WHERE type = ?", door.DoorPassed), s.Count("events WHERE type = ?", door.DoorRefused)})

	recent := apptest.Must(s.Doors.RecentChecks(s.Ctx, s.Admin, 3))(t)
	require.Equal(t, []door.Reason{door.NoLongerValid, door.OK, door.NotYetValid}, slice.Map(recent, func(c door.PastCheck) door.Reason { return c.Reason }))
}

func TestWrongGuessesShutOneKindForAMinute(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.PIN, "2468")
	s.give(door.Card, "2468")
	for i := range door.WrongGuesses.Limit {
		s.requireDoor(door.PIN, "2468", door.OK)
		s.requireDoor(door.PIN, fmt.Sprint(1000+i), door.Unknown)
	}
	for _, pin := range []string{"1111", "2468"} {
		_, err := s.Doors.Check(s.Ctx, s.Admin, s.kind(door.PIN), pin)
		require.Positive(t, apptest.RequireFault(t, err, fault.KindThrottled).RetryAfter)
	}
	s.requireDoor(door.Card, "2468", door.OK)
	s.Time.Advance(time.Minute)
	s.requireDoor(door.PIN, "2468", door.OK)
}

func TestOnlyAnAdminOfTheOrganisationChecksAtItsDoors(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.PIN, "2468")
	_, err := s.Doors.Check(s.Ctx, s.ada, s.kind(door.PIN), "2468")
	apptest.RequireFault(t, err, fault.KindForbidden)
	_, err = s.Doors.Check(s.Ctx, s.NewOrg("south").Admin, s.kind(door.PIN), "2468")
	apptest.RequireField(t, err, "credential_type_id")
	_, err = s.Doors.Check(s.Ctx, s.Admin, s.kind(door.PIN), " ")
	apptest.RequireField(t, err, "value")
}

func TestStandingGivesTheFirstReasonThatApplies(t *testing.T) {
	t.Parallel()
	now := time.Date(2027, 3, 4, 9, 30, 0, 0, time.UTC)
	later := now.Add(time.Second)
	for want, standing := range map[door.Reason]door.Standing{
		door.PersonDisabled:       {Disabled: true, ValidFrom: &later},
		door.NotYetValid:          {ValidFrom: &later, Gated: true},
		door.NoLongerValid:        {ValidTo: &now, Gated: true},
		door.QualificationRevoked: {Gated: true, Grant: grant.Revoked, GrantEnds: &now},
		door.QualificationExpired: {Gated: true, Grant: grant.Active, GrantEnds: &now},
		door.QualificationMissing: {Gated: true},
		door.OK:                   {ValidFrom: &now, ValidTo: &later, Gated: true, Grant: grant.Active, GrantEnds: &later},
	} {
		require.Equal(t, want, standing.At(now))
	}
}
