package door_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func TestMomentIsReadInTheOrganisationsZoneAndADayMayStandForItsEnd(t *testing.T) {
	t.Parallel()
	org := account.Org{TimeZone: "Europe/Berlin"}
	for text, want := range map[string]string{
		"2027-03-04":           "2027-03-04T22:59:59Z",
		"2027-03-04T09:30":     "2027-03-04T08:30:00Z",
		"2027-03-04T09:30:00Z": "2027-03-04T09:30:00Z",
	} {
		var c fault.Check
		require.Equal(t, want, door.ReadMoment(&c, org, "valid_to", text, true).Format(time.RFC3339))
		require.NoError(t, c.Err())
	}
	for _, text := range []string{"soon", "1899-12-31"} {
		var c fault.Check
		door.ReadMoment(&c, org, "valid_to", text, true)
		apptest.RequireField(t, c.Err(), "valid_to")
	}
}

func TestRefusedEditOfAPersonNamesItsField(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for field, edit := range map[string]func(*door.PersonInput){
		"first_name": func(in *door.PersonInput) { in.FirstName, in.LastName = "", "" },
		"email":      func(in *door.PersonInput) { in.Email = "" },
		"valid_to":   func(in *door.PersonInput) { in.ValidFrom, in.ValidTo = "2027-03-05", "2027-03-04" },
		"groups":     func(in *door.PersonInput) { in.Groups = make([]int64, 1001) },
		"pin":        func(in *door.PersonInput) { in.PIN = new("12") },
	} {
		_, err := s.Doors.UpdatePerson(s.Ctx, s.Admin, s.ada.Person, edit)
		apptest.RequireField(t, err, field)
	}
	require.Zero(t, s.Count("access_people"))
}
