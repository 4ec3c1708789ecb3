package verification

import (
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/receipt"
)

// Outcome is a verdict in a word.
type Outcome string

const (
	Valid       Outcome = "valid"
	Revoked     Outcome = "revoked"
	Suspended   Outcome = "suspended"
	Expired     Outcome = "expired"
	NotYetValid Outcome = "not_yet_valid"
	Declined    Outcome = "declined" // a genuine receipt for an offer that was declined
	OtherIssuer Outcome = "other_issuer"
	Invalid     Outcome = "invalid"
)

// Aspect is one thing that is checked.
type Aspect string

const (
	Signature Aspect = "signature"
	Issuer    Aspect = "issuer"
	Dates     Aspect = "dates"
	Status    Aspect = "status"
)

// Result is what came of one check.
type Result string

const (
	Passed  Result = "passed"
	Failed  Result = "failed"
	Skipped Result = "skipped" // an earlier failure leaves nothing to trust
)

// Check is one line of a verdict.
type Check struct {
	Aspect  Aspect
	Result  Result
	Code    fault.Code // why it failed
	Message message.Message
	Detail  string // Message in English
}

// Verdict says whether a credential can be relied on.
type Verdict struct {
	Outcome Outcome
	Checks  []Check     // one for each aspect, in the order above
	Issuer  string      // as the credential names it
	Org     account.Org // zero for another issuer
	Content *Content    // nil unless the signature is good
}

// Content is what a genuine credential says. It adds nothing about the holder that the credential does not disclose.
type Content struct {
	Format    format.Format
	Action    receipt.Action // set for a receipt
	Type      grant.Type     // zero if the type has since been deleted
	Holder    string         // a DID
	IssuedAt  time.Time
	ExpiresAt time.Time
	Claims    grant.Claims // without the hidden ones

	HolderName string // this and the facts are empty unless the copy discloses them
	Facts      grant.Facts
}

func newVerdict(issuer string) Verdict {
	v := Verdict{Outcome: Invalid, Issuer: issuer}
	for _, aspect := range []Aspect{Signature, Issuer, Dates, Status} {
		v.Checks = append(v.Checks, newCheck(aspect, Skipped, message.New("Not checked.")))
	}
	return v
}

func newCheck(aspect Aspect, result Result, m message.Message) Check {
	return Check{Aspect: aspect, Result: result, Message: m, Detail: m.String()}
}

func (v *Verdict) pass(aspect Aspect, m message.Message) { v.set(newCheck(aspect, Passed, m)) }

// fail records a failed check. refused must be a fault.
func (v *Verdict) fail(aspect Aspect, refused error) {
	f := fault.As(refused)
	check := newCheck(aspect, Failed, f.Message)
	check.Code = f.Code
	v.set(check)
}

func (v *Verdict) set(check Check) {
	at := slices.IndexFunc(v.Checks, func(c Check) bool { return c.Aspect == check.Aspect })
	v.Checks[at] = check
}
