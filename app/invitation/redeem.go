package invitation

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Redemption is what the holder of a link may see.
type Redemption struct {
	Invitation Invitation
	// Offer has only its Org, its Profile and any Type where the invitation leads to no offer.
	Offer offer.Offer
	// Check is the identity check that this caller has yet to pass. Until then, show nothing of the offer but its type.
	Check offer.IdentityCheck
	// Mismatch is set for a caller whom a check found to be someone else.
	Mismatch bool
	// Started is set by Redeem, if the invitation is live, leads to an offer and needs no Check.
	Started issuance.Started
	// Request is set by Redeem, if the invitation is live and asks for a presentation.
	Request Request

	passed, coded bool
	// lasts is set for a link that a wallet has used, until the day on which it would have expired.
	lasts bool
}

// Status is the invitation's, unless its offer has ended first.
func (r Redemption) Status() Status {
	if r.Invitation.Status.Live() && r.offerEnded() {
		return Expired
	}
	return r.Invitation.Status
}

func (r Redemption) offerEnded() bool { return r.Offer.ID != "" && r.Offer.Open() != nil }

// setDueCheck works out which check is due, from the offer and the invitation as they were last read.
func (r *Redemption) setDueCheck() {
	i := r.Invitation
	r.Check = cmp.Or(r.Offer.IdentityCheck, i.Check)
	if i.Shared() && i.Action == ReceiveOffer {
		r.Check = cmp.Or(r.Check, offer.EmailCode)
	} else if i.ForHolder || (r.passed && !i.Shared()) {
		r.Check = offer.NoCheck
	}
}

// Expected is the address that a check must confirm. It is "" where the recipient says who they are.
func (r Redemption) Expected() string {
	if r.Invitation.Shared() {
		return ""
	}
	return cmp.Or(r.Offer.Email, r.Invitation.Email)
}

// Refusal says why a link that is not live cannot be used. It is nil for one that is.
func (r Redemption) Refusal() error {
	status := r.Status()
	switch {
	case status.Live():
		return nil
	case status == Expired:
		return fault.Forbidden("This invitation has expired.")
	case status == Exhausted:
		return fault.Forbidden("Every place on this invitation has been taken.")
	case status == Claimed:
		return fault.Forbidden("This invitation has already been used.")
	case r.Invitation.Locked():
		return fault.Forbidden("The wrong code was entered too often, so this invitation is locked. Ask for a new link.")
	case status == Failed:
		return fault.Forbidden("This invitation could not be delivered, and no longer works.")
	}
	return fault.Forbidden("This invitation has been cancelled.")
}

// ErrMismatch refuses a caller whom an identity check found to be someone else.
var ErrMismatch = fault.Forbidden("The account that you signed in with is not the one that this invitation is for.")

// Look reads an invitation of any status, and changes nothing.
func (s *Service) Look(ctx context.Context, token secret.Token) (r Redemption, err error) {
	i, verdict, err := s.byToken(ctx, token)
	if err != nil {
		return r, err
	}
	r = Redemption{Invitation: i, passed: verdict == passed || verdict == coded, coded: verdict == coded, Mismatch: verdict == mismatch}
	r.lasts = i.Lasting && s.Now().Before(i.ExpiresAt) && !i.Withdrawn && i.ReplacedBy == ""
	switch {
	case i.orphaned() && (i.TypeID != "" || i.Status.Live()):
		return r, fault.NotFound("The offer behind this invitation has been withdrawn.")
	case i.Status.Live() && i.hasForeignTarget():
		return r, fault.Invalid("This invitation does not lead to anything that can be redeemed here.")
	}
	r.Offer, err = s.offerOf(ctx, i)
	if err != nil {
		return r, err
	}
	r.setDueCheck()
	return r, nil
}

// offerOf returns the invitation's offer, or for one that has none a letterhead with any type.
func (s *Service) offerOf(ctx context.Context, i Invitation) (offer.Offer, error) {
	if i.OfferID != "" {
		return s.offers.Load(ctx, s.DB, i.OfferID)
	}
	o, err := letterhead(ctx, s.DB, i.Org)
	if err != nil {
		return o, err
	}
	if i.TypeID != "" {
		o.Type, err = grant.LoadType(ctx, s.DB, i.Org, i.TypeID)
	}
	return o, err
}

// hasForeignTarget reports whether the invitation's target is of a scope that only its maker understands.
func (i Invitation) hasForeignTarget() bool {
	if i.TypeID != "" {
		return false
	}
	return i.Action == ReceiveOffer || (i.Action == PresentCredential && !i.Details.hasQuery())
}

// relock reads a redemption's offer and invitation again, and holds their rows.
func (s *Service) relock(ctx context.Context, tx bun.Tx, r *Redemption) (err error) {
	if r.Offer.ID != "" {
		r.Offer, err = s.offers.Lock(ctx, tx, r.Offer.ID)
		if err != nil {
			return err
		}
	}
	if err := s.lock(ctx, tx, &r.Invitation); err != nil {
		return err
	}
	r.setDueCheck()
	return nil
}

// Redeem is Look, and for a live invitation also notes that it was opened and makes a fresh QR code. It spends
// nothing, since mail scanners open links: an invitation lasts until a wallet has collected the credential.
func (s *Service) Redeem(ctx context.Context, token secret.Token, version issuance.Version) (Redemption, error) {
	r, err := s.Look(ctx, token)
	if err != nil {
		return r, err
	}
	if !r.Status().Live() {
		return r, nil
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (_ Redemption, err error) {
		if err := s.relock(ctx, tx, &r); err != nil {
			return r, err
		}
		if !r.Status().Live() {
			return r, nil
		}
		if err := s.markOpened(ctx, tx, &r.Invitation); err != nil {
			return r, err
		}
		i := r.Invitation
		switch {
		case i.Action == PresentCredential:
			r.Request, err = s.request(ctx, tx, i)
		case i.Action == ReceiveOffer && r.Check == offer.NoCheck:
			r.Started, err = s.issuer.Begin(ctx, tx, i.byRecipient(), r.Offer, i.ID, version)
		}
		return r, err
	})
}

// maxOpenVisits bounds the checks that opening a link leaves behind. A poster has room for everyone at once.
func (i Invitation) maxOpenVisits() int {
	if i.Shared() {
		return issuance.MaxOpenAttempts + 2*i.MaxRedemptions
	}
	return issuance.MaxOpenAttempts
}

func (i Invitation) byRecipient() event.Source { return event.From(i.Org, event.ByRecipient) }

func (s *Service) markOpened(ctx context.Context, tx bun.Tx, i *Invitation) error {
	if !i.OpenedAt.IsZero() {
		return nil
	}
	i.OpenedAt = s.Now()
	if i.Status != InProgress {
		i.Status = Opened
	}
	return s.save(ctx, tx, i.byRecipient(), i, i.event(WasOpened))
}

// use spends a live invitation that the caller has locked, or one place of a multi-use one.
func (s *Service) use(ctx context.Context, tx bun.Tx, i *Invitation, outcome Outcome) error {
	var events []event.Event
	i.UsageCount++
	i.Outcome = outcome
	i.Status = Claimed
	if i.Shared() {
		events = append(events, i.event(WasRedeemed))
		i.Status = InProgress
		if i.UsageCount == i.MaxRedemptions {
			i.Status = Exhausted
		}
	}
	if i.Used() {
		i.ClaimedAt = s.Now()
		events = append(events, i.event(WasClaimed))
	}
	return s.save(ctx, tx, i.byRecipient(), i, events...)
}
