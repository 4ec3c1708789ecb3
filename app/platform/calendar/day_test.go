package calendar_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/calendar"
)

func TestMonthsLastUntilTheEveOfTheSameDay(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		from   calendar.Day
		months int
		last   calendar.Day
	}{
		{"2024-03-14", 36, "2027-03-13"},
		{"2026-01-01", 12, "2026-12-31"},
		{"2026-01-31", 1, "2026-02-28"},
		{"2026-01-29", 1, "2026-02-28"},
		{"2024-02-29", 12, "2025-02-28"},
		{"2023-03-01", 12, "2024-02-29"},
	} {
		require.Equal(t, c.last, c.from.LastOfMonths(c.months), "%d months from %s", c.months, c.from)
	}
}

func TestOnlyADayThatExistsIsValid(t *testing.T) {
	t.Parallel()
	require.True(t, calendar.Day("2024-02-29").Valid())
	for _, day := range []calendar.Day{"", "2026-02-29", "13/03/2027", "2027-3-13", "0027-03-13", "2027-03-13T00:00:00Z"} {
		require.False(t, day.Valid(), day)
	}
}

func TestADayEndsAtItsLastSecondInTheZone(t *testing.T) {
	t.Parallel()
	auckland := time.FixedZone("NZDT", 13*60*60)
	end := calendar.Day("2027-03-13").End(auckland)
	require.Equal(t, time.Date(2027, 3, 13, 10, 59, 59, 0, time.UTC), end)
	require.Equal(t, calendar.Day("2027-03-13"), calendar.Of(end, auckland))
	require.Equal(t, calendar.Day("2027-03-14"), calendar.Of(end.Add(time.Second), auckland))
}
