// Package clock is the seam through which tests move time. Queries take their
// "now" from it too, never from the database.
package clock

import (
	"sync/atomic"
	"time"
)

// Clock tells the time, in UTC and to the microsecond as Postgres keeps it.
type Clock interface{ Now() time.Time }

// System is the real clock.
type System struct{}

func (System) Now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }

// Shifted runs like the real clock, at an offset. Tests use it to reach the future, and the demo to write a past.
type Shifted struct{ offset atomic.Int64 }

func (s *Shifted) Now() time.Time {
	return System{}.Now().Add(time.Duration(s.offset.Load())).Truncate(time.Microsecond)
}

// Advance moves the clock by d, which may be negative.
func (s *Shifted) Advance(d time.Duration) { s.offset.Add(int64(d)) }

// Set moves the clock to t.
func (s *Shifted) Set(t time.Time) { s.offset.Store(int64(time.Until(t))) }

// Reset returns to the real time.
func (s *Shifted) Reset() { s.offset.Store(0) }
