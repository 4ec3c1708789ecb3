package verification

import (
	"cmp"
	"context"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/receipt"
)

// outcomes are by the code with which Standing refuses. Any other refusal is Invalid.
var outcomes = map[fault.Code]Outcome{CodeRevoked: Revoked, CodeSuspended: Suspended, refusal.Expired: Expired}

// judge finishes the verdict on a genuine credential. badDates is the refusal of its dates, or nil.
func (s *Service) judge(ctx context.Context, v *Verdict, c opened, badDates error) error {
	g, badStatus := s.Standing(ctx, v.Org, c.Status)
	if badStatus != nil && fault.As(badStatus) == nil {
		return badStatus
	}
	if c.badge != nil {
		v.Content.HolderName, v.Content.Facts = c.badge.HolderName(), factsOf(v.Org, *c.badge)
	} else if g.ID != "" && c.action == "" {
		v.Content.HolderName, v.Content.Facts = g.FactsIn(c.Claims)
	}
	ranOut := refusal.Code(badDates) == refusal.Expired
	if ranOut {
		badDates = refusal.New(refusal.Expired, "It expired on %s.", v.Org.Date(c.ExpiresAt))
	}
	if ranOut && refusal.Code(badStatus) == refusal.Expired { // the dates have said so
		badStatus = nil
	}
	if badStatus == nil && c.uncompared {
		badStatus = refusal.New(CodeUnknownStatus, "The issuer has no record of this credential.")
	}
	switch {
	case c.action == receipt.Reject:
		v.Outcome = Declined
		badStatus = refusal.New(CodeRevoked, "It records an offer that was declined, so it is no qualification.")
	case badStatus != nil:
		v.Outcome = cmp.Or(outcomes[refusal.Code(badStatus)], Invalid)
	case ranOut:
		v.Outcome = Expired
	case badDates != nil:
		v.Outcome = NotYetValid
	default:
		v.Outcome = Valid
	}

	v.pass(Signature, c.whatIsSigned())
	v.pass(Issuer, message.New("It was issued by %s.", v.Org.Name))
	switch {
	case badDates != nil:
		v.fail(Dates, badDates)
	case c.ExpiresAt.IsZero():
		v.pass(Dates, message.New("It has no end date."))
	default:
		v.pass(Dates, message.New("Its last day is %s.", v.Org.Date(c.ExpiresAt)))
	}
	if badStatus != nil {
		v.fail(Status, badStatus)
	} else {
		v.pass(Status, message.New("It has not been revoked or suspended."))
	}
	return nil
}

func (c opened) whatIsSigned() message.Message {
	switch {
	case c.action == "":
		return message.New("It is signed, and has not been changed since.")
	case c.uncompared:
		return message.New("Both proofs of its credential hold. The event's other details are no longer on record, and were not checked.")
	}
	return message.New("Both proofs hold, and it has not been changed since.")
}
