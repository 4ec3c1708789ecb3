package offer

import (
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

var (
	errExpiryForm = fault.Field("expires", "The expiration date must look like 2027-03-31 or 2027-03-31T17:00:00Z.")
	errExpiryPast = fault.Field("expires", "The expiration date must be today or later.")
)

// ParseExpiry reads an expiry, which must be today or later. A day, or a time that has passed today, lasts to the end of that day.
func ParseExpiry(org account.Org, text string, now time.Time) (time.Time, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return time.Time{}, nil
	}
	zone := org.Location()
	at, err := parseDayOrTime(text, zone)
	if err != nil {
		return time.Time{}, errExpiryForm
	}
	if at.UTC().Year() > 9999 {
		return time.Time{}, errExpiryForm
	}
	if at.After(now) {
		return at.UTC().Truncate(time.Microsecond), nil
	}
	// The time counts as today's if it is so as written, or in the organisation's zone.
	today := now.In(zone).Format(time.DateOnly)
	if at.Format(time.DateOnly) != today && at.In(zone).Format(time.DateOnly) != today {
		return time.Time{}, errExpiryPast
	}
	return org.EndOfDay(now, 0), nil
}

// parseDayOrTime takes a day as its last second in zone.
func parseDayOrTime(text string, zone *time.Location) (time.Time, error) {
	day, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return time.Parse(time.RFC3339, text)
	}
	return time.Date(day.Year(), day.Month(), day.Day(), 23, 59, 59, 0, zone), nil
}
