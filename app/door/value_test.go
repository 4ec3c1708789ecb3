package door_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestAFullLengthOfPINsIsSaidToBeFull(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	pins := make([]string, 10_000)
	for i := range pins {
		pins[i] = fmt.Sprintf("%04d", i)
	}
	s.crowd(pins, true)
	_, _, err := s.Doors.Create(s.Ctx, s.Admin, s.ada.Person, s.kind(door.PIN), "****")
	apptest.RequireField(t, err, "value")
	require.ErrorContains(t, err, "Few PINs of 4 digits remain")
	require.Len(t, s.show(s.give(door.PIN, "*****")).Value, 5)
}

func TestCardNumberIsUniqueInAnyCaseWithinItsOrganisation(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.give(door.Card, "04:AB")
	for value, refusal := range map[string]string{"04:ab": "Someone else already has that card.", "04/AB": "A card number has up to 64"} {
		_, _, err := s.Doors.Create(s.Ctx, s.Admin, s.Admin.Person, s.kind(door.Card), value)
		require.ErrorContains(t, err, refusal)
	}
	south := s.NewOrg("south")
	card := apptest.Must(s.Doors.Kinds(s.Ctx, south.Admin))(t).Of(door.Card)
	_, _, err := s.Doors.Create(s.Ctx, south.Admin, south.Admin.Person, card.Number, "04:AB")
	require.NoError(t, err)
}

func TestSettingTheSameValueAgainIsNoEvent(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	apptest.Must(s.Doors.Update(s.Ctx, s.Admin, s.give(door.PIN, "2468").ID, " 2468 "))(t)
	require.Zero(t, s.Count("events WHERE type = ?", door.Updated))
}

func TestHolderSeesButCannotChangeTheirPINAndOthersFindNone(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	pin := s.give(door.PIN, "2468")
	require.EqualValues(t, "2468", apptest.Must(s.Doors.Show(s.Ctx, s.ada, pin.ID))(t).Value)
	_, err := s.Doors.Update(s.Ctx, s.ada, pin.ID, "1357")
	apptest.RequireFault(t, err, fault.KindForbidden)
	for _, other := range []account.Actor{s.Person("ben", account.Improver), s.Person("audrey", account.Auditor), s.NewOrg("south").Admin} {
		_, err := s.Doors.Show(s.Ctx, other, pin.ID)
		apptest.RequireFault(t, err, fault.KindNotFound)
		_, err = s.Doors.Reveal(s.Ctx, other, pin)
		apptest.RequireFault(t, err, fault.KindNotFound)
	}
}

func TestParallelClaimsOfOnePINOrOneKindHaveOneWinner(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	apptest.RequireOneWinner(t, 6, func(int) error {
		_, err := s.Doors.CreatePerson(s.Ctx, s.Admin, func(in *door.PersonInput) { in.FirstName, in.PIN = "Racer", new("7777") })
		return err
	})
	for _, err := range apptest.Race(6, func(int) error {
		_, _, err := s.Doors.Create(s.Ctx, s.Admin, s.ada.Person, s.kind(door.PIN), "")
		return err
	}) {
		require.NoError(t, err)
	}
	require.Equal(t, 1, s.Count("access_credentials WHERE person_id = ?", s.ada.Person))
}
