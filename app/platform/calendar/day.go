// Package calendar has days: dates without a time or a zone, such as the one on a card.
package calendar

import (
	"database/sql/driver"
	"fmt"
	"time"

	"github.com/laurel-portal/laurel/app/platform/message"
)

// Day is written 2027-03-13, or is empty for none. Valid days compare as text does.
type Day string

// Of is the day on which t falls in a zone. The zero time gives none.
func Of(t time.Time, zone *time.Location) Day {
	if t.IsZero() {
		return ""
	}
	return Day(t.In(zone).Format(time.DateOnly))
}

// Valid reports whether d is a day that exists, from 1900 on.
func (d Day) Valid() bool { return d.midnight().Year() >= 1900 }

// midnight is the start of the day in UTC, or the zero time if d is no day.
func (d Day) midnight() time.Time {
	t, _ := time.Parse(time.DateOnly, string(d)) // an error comes with the zero time
	return t
}

// AddDays is the day that lies n days later.
func (d Day) AddDays(n int) Day { return Of(d.midnight().AddDate(0, 0, n), time.UTC) }

// LastOfMonths is the last day of n months that begin on d: a year from 14 March lasts until 13 March.
// Where the last month is too short to have the day, it is that month's last.
func (d Day) LastOfMonths(n int) Day {
	year, month, day := d.midnight().Date()
	eve := time.Date(year, month+time.Month(n), day-1, 0, 0, 0, 0, time.UTC)
	monthEnd := time.Date(year, month+time.Month(n)+1, 0, 0, 0, 0, 0, time.UTC)
	return min(Of(eve, time.UTC), Of(monthEnd, time.UTC))
}

// End is the day's last second in a zone, or the zero time for no day.
func (d Day) End(zone *time.Location) time.Time {
	if d == "" {
		return time.Time{}
	}
	year, month, day := d.midnight().Date()
	return time.Date(year, month, day, 23, 59, 59, 0, zone).UTC()
}

// In writes the day out in a reader's language, so that it can be a message's argument. No day gives "".
func (d Day) In(l *message.Language) string {
	if d == "" {
		return ""
	}
	return message.Date(d.midnight()).In(l)
}

// Short is the day as lists show it.
func (d Day) Short() message.Translatable {
	if d == "" {
		return d
	}
	return message.ShortDate(d.midnight())
}

// Value stores the day as a date, and none as NULL.
func (d Day) Value() (driver.Value, error) {
	if d == "" {
		return nil, nil
	}
	return string(d), nil
}

// Scan reads a date.
func (d *Day) Scan(stored any) error {
	switch v := stored.(type) {
	case nil:
		*d = ""
	case time.Time:
		*d = Of(v, time.UTC)
	default:
		return fmt.Errorf("a %T is not a day", stored)
	}
	return nil
}
