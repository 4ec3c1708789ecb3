package door

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

// WrongGuesses is counted for each kind and client address, so that guessing at one keypad
// shuts neither its card reader nor another controller's doors.
var WrongGuesses = throttle.Rule{
	Name: "door-check", Limit: 20, Window: time.Minute,
	TooMany: "Too many unknown values at the door check: the limit is %d.",
}

// Verdict is the answer to a door. For an unknown value it names nobody.
type Verdict struct {
	Reason       Reason
	Slug         Slug
	Person       id.Person
	PersonNumber int64
	Holder       string
}

// Granted reports whether the door opens.
func (v Verdict) Granted() bool { return v.Reason == OK }

const doorQuery = `
	SELECT k.slug, coalesce(c.id::text, ''), coalesce(c.person_id::text, ''), coalesce(p.number, 0),
		coalesce(nullif(p.name, ''), p.email, ''), ` + standingColumns + `
	FROM access_kinds k LEFT JOIN access_credentials c ON c.kind_number = k.number AND c.value_mac = $3 ` + standingJoins + `
	WHERE k.org_id = $1 AND k.number = $2`

// Check says whether a value that a door has read opens it now, and audits the answer.
// It takes three round trips, the first of which reads the credential, the person, their dates and their grant.
func (s *Service) Check(ctx context.Context, by account.Actor, kind int64, value string) (Verdict, error) {
	if err := by.Require(account.Admin); err != nil {
		return Verdict{}, err
	}
	value = strings.TrimSpace(value)
	if value == "" {
		return Verdict{}, fault.Field("value", "Enter the value to check.")
	}
	var v Verdict
	var found string
	var st Standing
	err := s.DB.Pool.QueryRow(ctx, doorQuery, string(by.Org.ID), kind, s.mac(kind, value)).
		Scan(&v.Slug, &found, &v.Person, &v.PersonNumber, &v.Holder, &st.Disabled, &st.ValidFrom, &st.ValidTo, &st.Gated, &st.Grant, &st.GrantEnds, &st.SuspendedUntil)
	if db.IsMissing(err) {
		return Verdict{}, errNoKind
	}
	if err != nil {
		return Verdict{}, fmt.Errorf("look up the value at a door: %w", err)
	}
	// Past the limit a right value is refused like a wrong one, or guessing could simply go on.
	guesser := fmt.Sprint(kind, " ", throttle.Client(ctx))
	if found == "" {
		v.Reason = Unknown
		err = s.Throttle.Take(ctx, WrongGuesses, guesser)
	} else {
		v.Reason = st.At(s.Now())
		err = s.Throttle.Check(ctx, WrongGuesses, guesser)
	}
	if err != nil {
		return Verdict{}, err
	}
	checked := event.Event{Type: DoorRefused, Person: v.Person, Subject: found, Code: string(v.Slug) + ":" + string(v.Reason)}
	if v.Granted() {
		checked.Type = DoorPassed
	}
	if err := s.record(ctx, by.Source(), checked); err != nil {
		return Verdict{}, err
	}
	return v, nil
}

// PastCheck is a door check from the audit trail.
type PastCheck struct {
	Verdict
	At time.Time
}

// RecentChecks returns the latest door checks, the newest first, to admins and auditors.
func (s *Service) RecentChecks(ctx context.Context, by account.Actor, limit int) ([]PastCheck, error) {
	if err := by.Require(account.Auditor); err != nil {
		return nil, err
	}
	var checks []PastCheck
	for _, happened := range []event.Type{DoorPassed, DoorRefused} { // a query for one type reads only the end of its index
		entries, err := event.Find(ctx, s.DB, event.Filter{Org: by.Org.ID, Types: []event.Type{happened}, Limit: limit})
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			slug, reason, _ := strings.Cut(e.Code, ":")
			checks = append(checks, PastCheck{Verdict{Reason: Reason(reason), Slug: Slug(slug), Person: e.Person, Holder: e.PersonName}, e.At})
		}
	}
	slices.SortStableFunc(checks, func(a, b PastCheck) int { return b.At.Compare(a.At) })
	return checks[:min(len(checks), limit)], nil
}
