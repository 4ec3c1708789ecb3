package door

import (
	"cmp"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
)

// Reason is why a door opens or not. Its text is published, and never changes.
type Reason string

const (
	OK                     Reason = "ok"
	Unknown                Reason = "unknown_credential"
	PersonDisabled         Reason = "person_disabled"
	NotYetValid            Reason = "not_yet_valid"
	NoLongerValid          Reason = "no_longer_valid"
	QualificationMissing   Reason = "qualification_missing"
	QualificationRevoked   Reason = "qualification_revoked"
	QualificationSuspended Reason = "qualification_suspended"
	QualificationExpired   Reason = "qualification_expired"
)

// Standing is all that decides whether a credential is in force, as the database has it now.
type Standing struct {
	Disabled       bool         `bun:"disabled,scanonly"`
	ValidFrom      *time.Time   `bun:"valid_from,scanonly"`
	ValidTo        *time.Time   `bun:"valid_to,scanonly"`
	Gated          bool         `bun:"gated,scanonly"`        // its kind requires a qualification
	Grant          grant.Status `bun:"grant_status,scanonly"` // of the holder's latest grant of that one
	GrantEnds      *time.Time   `bun:"grant_ends,scanonly"`
	SuspendedUntil *time.Time   `bun:"suspended_until,scanonly"`
}

// standingColumns and standingJoins read the Standing of a credential c of a kind k.
const (
	standingColumns = `(NOT coalesce(ap.enabled, p.disabled_at IS NULL) OR p.erased_at IS NOT NULL) AS disabled, ap.valid_from, ap.valid_to,
		k.required_type_id IS NOT NULL AS gated, coalesce(g.status, '') AS grant_status, g.expires_at AS grant_ends, g.suspended_until`
	standingJoins = `LEFT JOIN people p ON p.id = c.person_id
		LEFT JOIN access_people ap ON ap.person_id = c.person_id
		LEFT JOIN LATERAL (
			SELECT status, expires_at, suspended_until FROM grants g WHERE person_id = c.person_id AND type_id = k.required_type_id
			ORDER BY ` + grant.CurrentSQL + ` DESC, granted_at DESC LIMIT 1) g ON true`
)

func reached(moment *time.Time, now time.Time) bool { return moment != nil && !now.Before(*moment) }

// At judges the credential at a moment.
func (s Standing) At(now time.Time) Reason {
	switch {
	case s.Disabled:
		return PersonDisabled
	case s.ValidFrom != nil && now.Before(*s.ValidFrom):
		return NotYetValid
	case reached(s.ValidTo, now):
		return NoLongerValid
	case !s.Gated:
		return OK
	}
	return cmp.Or(byGrant[s.grant().At(now)], QualificationMissing)
}

var byGrant = map[grant.Status]Reason{
	grant.Active: OK, grant.Suspended: QualificationSuspended, grant.Revoked: QualificationRevoked, grant.Expired: QualificationExpired,
}

func (s Standing) grant() grant.Standing {
	g := grant.Standing{Status: s.Grant}
	if s.GrantEnds != nil {
		g.ExpiresAt = *s.GrantEnds
	}
	if s.SuspendedUntil != nil {
		g.SuspendedUntil = *s.SuspendedUntil
	}
	return g
}

// Ends is when the credential runs out if nothing changes, or zero for never.
func (s Standing) Ends() time.Time { return earliestAfter(time.Time{}, s.ValidTo, s.GrantEnds) }

// nextChange is when time alone may next alter the judgement, or zero for never.
func (s Standing) nextChange(now time.Time) time.Time {
	return earliestAfter(now, s.ValidFrom, s.ValidTo, s.GrantEnds, s.SuspendedUntil)
}

func earliestAfter(after time.Time, moments ...*time.Time) (earliest time.Time) {
	for _, m := range moments {
		if m != nil && m.After(after) && (earliest.IsZero() || m.Before(earliest)) {
			earliest = *m
		}
	}
	return earliest
}
