package grant_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/review"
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

func TestEachTypeSaysWhenItRemindsAndHowEarlyItIsRenewed(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	diving := o.Type("diving", apptest.ValidFor(100), func(in *grant.TypeInput) { in.RemindDays, in.RenewalDays = []int{1, 90, 60, 90}, 60 })
	quiet := o.Type("rigging", apptest.ValidFor(100), func(in *grant.TypeInput) { in.RemindDays = []int{} })
	ada, ben := o.Person("ada", account.Improver), o.Person("ben", account.Improver)
	o.Grant(ada, diving, nil)
	o.Grant(ben, quiet, nil)

	buttons, had := map[string][]string{}, map[string]int{ada.Email: 1, ben.Email: 1}
	elapsed := 0
	for _, daysLeft := range []int{91, 90, 61, 60, 30, 7, 1, 0, -1, -2} {
		o.Time.Advance(time.Duration(100-daysLeft-elapsed) * 24 * time.Hour)
		elapsed = 100 - daysLeft
		require.NoError(t, o.Grants.SweepExpiry(o.Ctx))
		for address := range had {
			if inbox := o.Inbox(address); len(inbox) > had[address] {
				had[address]++
				renews := strings.Contains(o.LastLink(address), "/catalogue/")
				buttons[address] = append(buttons[address], fmt.Sprint(daysLeft, " renews: ", renews))
			}
		}
		if daysLeft == 61 {
			_, err := o.Reviews.Ask(o.Ctx, ada, review.Asking{Type: diving.Value})
			apptest.RequireFault(t, err, fault.KindConflict)
		}
		if daysLeft == 60 {
			o.Ask(ada, diving)
			had[ada.Email] = len(o.Inbox(ada.Email))
		}
	}
	require.Equal(t, map[string][]string{
		ada.Email: {"90 renews: false", "60 renews: true", "1 renews: true", "-1 renews: true"}, ben.Email: {"-1 renews: true"},
	}, buttons)
	require.Equal(t, "Your Rigging credential has expired", o.LastMail(ben.Email).Subject)

	_, err := o.Grants.UpdateType(o.Ctx, o.Admin, diving.Value, func(in *grant.TypeInput) { in.RemindDays = []int{0} })
	apptest.RequireField(t, err, "remind_days")
}
