package grant_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
)

func TestTheSQLAgreesWithTheFunctionOnEveryStanding(t *testing.T) {
	t.Parallel()
	w := apptest.New(t)
	now := w.Now().Truncate(time.Second)
	moments := []time.Time{{}, now.Add(-time.Second), now, now.Add(time.Second)}
	counted := 0
	for _, status := range append([]grant.Status{"under_review"}, grant.Statuses...) {
		for _, expires := range moments {
			for _, until := range moments {
				s := grant.Standing{Status: status, ExpiresAt: expires, SuspendedUntil: until}
				var counts bool
				var reads grant.Status
				query := "SELECT " + grant.CountsSQL + " IS TRUE, " + grant.StatusSQL +
					" FROM (SELECT ?1::text, ?2::timestamptz, ?3::timestamptz) g (status, expires_at, suspended_until)"
				require.NoError(t, w.DB.QueryRow(grant.SQLAt(query, "?0"), now, status, bun.NullZero(expires), bun.NullZero(until)).Scan(&counts, &reads))
				require.Equal(t, s.Counts(now), counts, "%+v", s)
				require.Equal(t, s.At(now), reads, "%+v", s)
				if counts {
					counted++
				}
			}
		}
	}
	// Two ways not to have expired: when active with any end of suspension, or when suspended with one of two that have passed.
	require.Equal(t, 2*4+2*2, counted)
}
