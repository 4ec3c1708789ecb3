package offer

import (
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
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

// SetFacts checks the facts for an offer that has its Org, its Type and any ExpiresAt, and fixes the expiry if they decide it.
// Without a date, the type's validity counts from the day on which the offer is accepted.
func (o *Offer) SetFacts(c *fault.Check, f grant.Facts, now time.Time) {
	var own fault.Check
	today := o.Org.Day(now)
	f = f.Check(&own, today)
	if err := own.Err(); err != nil {
		c.Merge(err)
		return
	}
	o.Facts = f
	if !o.ExpiresAt.IsZero() {
		if o.LastDay != "" && o.LastDay != o.Org.Day(o.ExpiresAt) {
			c.Add(grant.LastDayField, "The last day and the expiration date disagree. Give one of them.")
		}
		return
	}
	blamed := grant.LastDayField
	if o.LastDay == "" && o.ObtainedOn != "" {
		blamed = grant.ObtainedOnField
		o.LastDay = o.Type.LastDay(o.ObtainedOn)
	}
	if o.LastDay != "" && o.LastDay < today {
		c.Add(blamed, "Its last day was %s, so there is nothing left to offer. To keep it as history, grant it directly.", o.LastDay)
	}
	o.ExpiresAt = o.LastDay.End(o.Org.Location())
}
