package grant_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
)

// inAuckland is an organisation far from UTC, whose clocks go back on 4 April 2027.
func inAuckland(t *testing.T) (*apptest.Org, *time.Location) {
	o := apptest.New(t).NewOrg("north")
	require.NoError(t, o.Accounts.UpdateOrg(o.Ctx, o.Admin, account.Settings{Name: o.Org.Name, TimeZone: "Pacific/Auckland"}))
	o.Admin = o.Actor(o.Admin.Person)
	o.Org = o.Admin.Org
	return o, o.Org.Location()
}

func TestGrantLastsToTheEndOfItsLastDayInTheOrganisationsZone(t *testing.T) {
	t.Parallel()
	o, zone := inAuckland(t)
	o.Time.Set(time.Date(2027, 4, 1, 0, 30, 0, 0, zone)) // still 31 March in UTC
	g := o.Grant(o.Person("ada"), o.Type("first_aid", apptest.ValidFor(10)), nil)
	require.Equal(t, "2027-04-11T23:59:59+12:00", g.ExpiresAt.In(zone).Format(time.RFC3339))

	statusAt := func(at time.Time) grant.Status {
		o.Time.Set(at)
		return apptest.Must(o.Grants.Grant(o.Ctx, o.Admin, g.ID))(t).Status
	}
	require.Equal(t, grant.Active, statusAt(time.Date(2027, 4, 11, 23, 58, 0, 0, zone)))
	require.Equal(t, grant.Expired, statusAt(time.Date(2027, 4, 12, 0, 0, 0, 0, zone)), "without any job having run")

	for range 2 {
		require.NoError(t, o.Grants.SweepExpiry(o.Ctx))
	}
	require.Equal(t, 1, o.Count("events WHERE type = 'grant.expired'"))
}

func TestHolderIsRemindedOnceAtThirtyDaysAndOnceAtSeven(t *testing.T) {
	t.Parallel()
	o, zone := inAuckland(t)
	start := time.Date(2027, 3, 1, 9, 0, 0, 0, zone)
	o.Time.Set(start)
	ada := o.Person("ada", account.Improver)
	o.Grant(ada, o.Type("first_aid", apptest.ValidFor(40)), nil)

	var daysLeft []int
	for day := range 45 {
		o.Time.Set(start.AddDate(0, 0, day))
		before := o.Count("events WHERE type = 'grant.reminded'")
		for _, err := range apptest.Race(2, func(int) error { return o.Grants.SweepExpiry(o.Ctx) }) {
			require.NoError(t, err)
		}
		for range o.Count("events WHERE type = 'grant.reminded'") - before {
			daysLeft = append(daysLeft, 40-day)
			require.Equal(t, "Your First aid credential expires on 10 April 2027", o.LastMail(ada.Email).Subject)
			require.Equal(t, o.Site.URL("/my/catalogue/first_aid"), o.LastLink(ada.Email))
		}
		o.RunJobs()
	}
	require.Equal(t, []int{30, 7}, daysLeft)
}

func TestAfterDowntimeOnlyTheNearerReminderIsSent(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	o.Grant(o.Person("ada"), o.Type("first_aid", apptest.ValidFor(100)), nil)
	o.Time.Advance(97 * 24 * time.Hour)
	for range 2 {
		require.NoError(t, o.Grants.SweepExpiry(o.Ctx))
	}
	require.Equal(t, 1, o.Count("events WHERE type = 'grant.reminded'"))
}
