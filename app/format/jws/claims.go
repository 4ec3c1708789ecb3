package jws

import (
	"encoding/json"
	"errors"
	"math"
	"time"

	"github.com/laurel-portal/laurel/app/format/refusal"
)

const (
	// Drift is how far another party's clock may differ from ours.
	Drift = time.Minute
	// Backdate is how far back we date what we sign, for wallets whose clocks run slow.
	Backdate = 30 * time.Second
	// MaxProofAge is how long a holder's proof stays fresh.
	MaxProofAge = 10 * time.Minute
)

// Date is a JWT date in seconds. Zero means that the claim is absent.
type Date int64

// NewDate converts t; the zero time gives an absent date.
func NewDate(t time.Time) Date {
	if t.IsZero() {
		return 0
	}
	return Date(t.Unix())
}

// Time converts d; an absent date gives the zero time.
func (d Date) Time() time.Time {
	if d == 0 {
		return time.Time{}
	}
	return time.Unix(int64(d), 0).UTC()
}

// UnmarshalJSON accepts fractions, which RFC 7519 allows.
func (d *Date) UnmarshalJSON(raw []byte) error {
	var seconds float64
	if err := json.Unmarshal(raw, &seconds); err != nil {
		return err
	}
	if math.Abs(seconds) > 1e15 {
		return errors.New("date out of range")
	}
	// A date at or before the epoch is long past, and must not read as absent.
	*d = max(Date(seconds), 1)
	return nil
}

// Strings is a claim, such as aud, that holds one string or a list of them.
type Strings []string

// UnmarshalJSON accepts both forms.
func (s *Strings) UnmarshalJSON(raw []byte) error {
	if len(raw) > 0 && raw[0] == '"' {
		*s = make(Strings, 1)
		return json.Unmarshal(raw, &(*s)[0])
	}
	return json.Unmarshal(raw, (*[]string)(s))
}

// Is reports whether want, which must not be empty, is the only member.
func (s Strings) Is(want string) bool { return want != "" && len(s) == 1 && s[0] == want }

// CheckValidity checks a credential's dates; a zero one sets no limit. Expiry
// gets no allowance for drift, because it was set by our own clock.
func CheckValidity(from, until, now time.Time) error {
	if !until.IsZero() && !now.Before(until) {
		return refusal.New(refusal.Expired, "The credential has expired.")
	}
	if from.After(now.Add(Drift)) {
		return refusal.New(refusal.NotYetValid, "The credential is not valid yet.")
	}
	return nil
}

// CheckFresh checks the time at which a holder made a proof.
func CheckFresh(made, now time.Time) error {
	switch {
	case made.IsZero():
		return refusal.New(refusal.Malformed, "The wallet's proof does not say when it was made.")
	case made.After(now.Add(Drift)):
		return refusal.New(refusal.Stale, "The wallet's proof is dated in the future. Check the device's clock.")
	case made.Before(now.Add(-MaxProofAge - Drift)):
		return refusal.New(refusal.Stale, "The wallet's proof is too old. Check the device's clock.")
	}
	return nil
}

// Challenge is what a verifier asked a holder to sign.
type Challenge struct {
	Audience string // The whole client_id, with its prefix.
	Nonce    string
}

// Check compares what the holder signed with what was asked.
func (c Challenge) Check(audience Strings, nonce string) error {
	if !audience.Is(c.Audience) {
		return refusal.New(refusal.Audience, "The presentation was made for another verifier.")
	}
	if nonce == "" || nonce != c.Nonce {
		return refusal.New(refusal.Nonce, "The presentation answers another request, so it may be a replay.")
	}
	return nil
}
