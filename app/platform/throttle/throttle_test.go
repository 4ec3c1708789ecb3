package throttle_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

var rule = throttle.Rule{Name: "sample", Limit: 3, Window: 10 * time.Minute, TooMany: "Too many unknown links or codes: the limit is %d."}

type fixture struct {
	*throttle.Counter
	t     *testing.T
	db    *db.DB
	clock *clock.Shifted
}

func start(t *testing.T) fixture {
	t.Parallel()
	f := fixture{t: t, db: dbtest.New(t), clock: &clock.Shifted{}}
	f.Counter = throttle.New(f.db, secret.Generate(), f.clock)
	return f
}

func (f fixture) useUp(key string) {
	f.t.Helper()
	for range rule.Limit {
		require.NoError(f.t, f.Take(f.t.Context(), rule, key))
	}
}

func (f fixture) rows() int64 {
	n, err := f.db.NewSelect().Table("throttles").Count(f.t.Context())
	require.NoError(f.t, err)
	return n
}

func requireThrottled(t *testing.T, err error) {
	t.Helper()
	require.True(t, fault.Is(err, fault.KindThrottled), "got %v", err)
}

func TestOneAttemptTooManyIsRefusedUntilTheWindowOfTheFirstEnds(t *testing.T) {
	f := start(t)
	f.useUp("ada")

	f.clock.Advance(4 * time.Minute)
	err := f.Take(t.Context(), rule, "ada")
	requireThrottled(t, err)
	refusal := fault.As(err)
	require.EqualError(t, refusal, "Too many unknown links or codes: the limit is 3. Try again in 6 minutes.")
	require.Equal(t, 6*time.Minute, (refusal.RetryAfter + time.Minute).Truncate(time.Minute))

	f.clock.Advance(5 * time.Minute)
	require.ErrorContains(t, f.Take(t.Context(), rule, "ada"), "Try again in a minute.", "a refused attempt must not lengthen the window")

	f.clock.Advance(time.Minute)
	f.useUp("ada")
	requireThrottled(t, f.Take(t.Context(), rule, "ada"))
}

func TestKeysAndRulesAreCountedApart(t *testing.T) {
	f := start(t)
	f.useUp("ada")
	other := rule
	other.Name = "other"
	require.NoError(t, f.Take(t.Context(), rule, "ben"))
	require.NoError(t, f.Take(t.Context(), other, "ada"))
}

func TestOfManyAttemptsAtOnceOnlyTheLimitPass(t *testing.T) {
	f := start(t)
	var passed, refused atomic.Int32
	var attempts sync.WaitGroup
	for range 20 {
		attempts.Go(func() {
			err := f.Take(t.Context(), rule, "ada")
			if err == nil {
				passed.Add(1)
			}
			if fault.Is(err, fault.KindThrottled) {
				refused.Add(1)
			}
		})
	}
	attempts.Wait()
	require.EqualValues(t, 3, passed.Load())
	require.EqualValues(t, 17, refused.Load())
}

func TestARefundGivesBackOneAttemptAndEarnsNoCredit(t *testing.T) {
	f := start(t)
	require.NoError(t, f.Take(t.Context(), rule, "ada"))
	for range 5 {
		require.NoError(t, f.Refund(t.Context(), rule, "ada"))
	}
	f.useUp("ada")
	requireThrottled(t, f.Check(t.Context(), rule, "ada"))
	require.NoError(t, f.Refund(t.Context(), rule, "ada"))
	require.NoError(t, f.Take(t.Context(), rule, "ada"))
}

func TestCheckCountsNothing(t *testing.T) {
	f := start(t)
	for range 5 {
		require.NoError(t, f.Check(t.Context(), rule, "ada"))
	}
	f.useUp("ada")
	requireThrottled(t, f.Check(t.Context(), rule, "ada"))
	f.clock.Advance(rule.Window)
	require.NoError(t, f.Check(t.Context(), rule, "ada"))
}

func TestHangingUpDoesNotEraseAnAttempt(t *testing.T) {
	f := start(t)
	gone, hangUp := context.WithCancel(t.Context())
	hangUp()
	for range rule.Limit {
		require.NoError(t, f.Take(gone, rule, "ada"))
	}
	requireThrottled(t, f.Check(t.Context(), rule, "ada"))
}

func TestUnknownTokensAreCountedForAnIPv6ClientsWholeNetwork(t *testing.T) {
	f := start(t)
	unknown := errors.New("no such link")
	guess := func(address string) error { return f.Unknown(throttle.WithClient(t.Context(), address), unknown) }
	for range throttle.UnknownTokens.Limit {
		require.ErrorIs(t, guess("2001:db8:0:1::1"), unknown)
	}
	requireThrottled(t, guess("2001:db8:0:1:ffff::2"))
	require.ErrorIs(t, guess("2001:db8:0:2::1"), unknown)
	require.Equal(t, "192.0.2.7", throttle.Client(throttle.WithClient(t.Context(), "192.0.2.7")))
}

func TestTheTableHoldsNoAddressAndIsSweptOnceWindowsEnd(t *testing.T) {
	f := start(t)
	f.useUp("ada@example.org")
	var key []byte
	require.NoError(t, f.db.QueryRowContext(t.Context(), "SELECT key FROM throttles").Scan(&key))
	require.NotContains(t, string(key), "ada@example.org")

	f.clock.Advance(rule.Window / 2)
	f.useUp("ben@example.org")
	f.clock.Advance(rule.Window / 2)
	require.EqualValues(t, 2, f.rows())
	require.NoError(t, f.Sweep(t.Context()))
	require.EqualValues(t, 1, f.rows())
	requireThrottled(t, f.Check(t.Context(), rule, "ben@example.org"))
}
