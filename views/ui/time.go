package ui

import (
	"context"
	"time"

	"github.com/laurel-portal/laurel/app/platform/message"
)

type (
	locationKey struct{}
	nowKey      struct{}
)

// WithLocation sets the time zone in which dates are shown. It is UTC otherwise.
func WithLocation(ctx context.Context, loc *time.Location) context.Context {
	return context.WithValue(ctx, locationKey{}, loc)
}

// WithNow sets the moment from which Ago counts. It is the system's time otherwise.
func WithNow(ctx context.Context, now time.Time) context.Context {
	return context.WithValue(ctx, nowKey{}, now)
}

// Now returns the page's present moment, in its time zone.
func Now(ctx context.Context) time.Time {
	now, ok := ctx.Value(nowKey{}).(time.Time)
	if !ok {
		now = time.Now()
	}
	return local(ctx, now)
}

func local(ctx context.Context, t time.Time) time.Time {
	if loc, _ := ctx.Value(locationKey{}).(*time.Location); loc != nil {
		return t.In(loc)
	}
	return t.UTC()
}

// Date gives "4 Mar 2027", or "" for the zero time.
func Date(ctx context.Context, t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return Words(ctx, message.ShortDate(local(ctx, t)))
}

// DateTime gives "4 Mar 2027, 09:30", or "" for the zero time.
func DateTime(ctx context.Context, t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return Words(ctx, message.DateTime(local(ctx, t)))
}

// Ago gives "5 minutes ago", "yesterday" or "in 3 days", and the date beyond 30 days.
func Ago(ctx context.Context, t time.Time) string {
	now := Now(ctx)
	gap := now.Sub(t).Abs()
	days := dayNumber(local(ctx, t)) - dayNumber(now)
	inHours := gap < 24*time.Hour || days == 0
	switch {
	case t.IsZero() || days > 30 || days < -30:
		return Date(ctx, t)
	case gap < time.Minute:
		return Say(ctx, "just now")
	case gap < time.Hour && t.After(now):
		return SayCount(ctx, int(gap.Minutes()), "in %d minute", "in %d minutes")
	case gap < time.Hour:
		return SayCount(ctx, int(gap.Minutes()), "%d minute ago", "%d minutes ago")
	case inHours && t.After(now):
		return SayCount(ctx, int(gap.Hours()), "in %d hour", "in %d hours")
	case inHours:
		return SayCount(ctx, int(gap.Hours()), "%d hour ago", "%d hours ago")
	case days == 1:
		return Say(ctx, "tomorrow")
	case days == -1:
		return Say(ctx, "yesterday")
	case days > 0:
		return SayCount(ctx, days, "in %d day", "in %d days")
	}
	return SayCount(ctx, -days, "%d day ago", "%d days ago")
}

// dayNumber counts calendar days, which are not all 24 hours long.
func dayNumber(t time.Time) int64 {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix() / 86400
}
