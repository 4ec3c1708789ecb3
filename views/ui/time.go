package ui

import (
	"context"
	"time"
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

func formatTime(ctx context.Context, t time.Time, layout string) string {
	if t.IsZero() {
		return ""
	}
	return local(ctx, t).Format(layout)
}

// Date gives "4 Mar 2027", or "" for the zero time.
func Date(ctx context.Context, t time.Time) string { return formatTime(ctx, t, "2 Jan 2006") }

// DateTime gives "4 Mar 2027, 09:30", or "" for the zero time.
func DateTime(ctx context.Context, t time.Time) string {
	return formatTime(ctx, t, "2 Jan 2006, 15:04")
}

// Ago gives "5 minutes ago", "yesterday" or "in 3 days", and the date beyond 30 days.
func Ago(ctx context.Context, t time.Time) string {
	now := Now(ctx)
	gap, days := now.Sub(t).Abs(), dayNumber(local(ctx, t))-dayNumber(now)
	var span string
	switch {
	case t.IsZero() || days > 30 || days < -30:
		return Date(ctx, t)
	case gap < time.Minute:
		return "just now"
	case gap < time.Hour:
		span = Plural(int(gap.Minutes()), "minute", "minutes")
	case gap < 24*time.Hour || days == 0:
		span = Plural(int(gap.Hours()), "hour", "hours")
	case days == -1:
		return "yesterday"
	case days == 1:
		return "tomorrow"
	default:
		span = Plural(max(days, -days), "day", "days")
	}
	if t.After(now) {
		return "in " + span
	}
	return span + " ago"
}

// dayNumber counts calendar days, which are not all 24 hours long.
func dayNumber(t time.Time) int64 {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC).Unix() / 86400
}
