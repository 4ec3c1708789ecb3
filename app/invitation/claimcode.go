package invitation

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// ClaimCode is a way for one wallet to claim an offer, within ten minutes.
type ClaimCode struct {
	issuance.Started
	Offer offer.Offer
}

// ClaimCode gives staff a fresh code to show to the recipient.
func (s *Service) ClaimCode(ctx context.Context, by account.Actor, offerID id.Offer, v issuance.Version) (ClaimCode, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (ClaimCode, error) {
		offers, err := s.offers.LockAll(ctx, tx, by, []id.Offer{offerID}, offer.Offer.RequireShowable)
		if err != nil {
			return ClaimCode{}, err
		}
		started, err := s.issuer.Begin(ctx, tx, by.Source(), offers[0], "", v)
		return ClaimCode{Started: started, Offer: offers[0]}, err
	})
}

var errPass = fault.Unauthenticated("The pass is missing, or is not one for this offer. It is the token in the link that was emailed.")

// ClaimCodeWithPass gives a fresh code to whoever has the token of an invitation to the offer.
func (s *Service) ClaimCodeWithPass(ctx context.Context, offerID id.Offer, pass secret.Token, v issuance.Version) (ClaimCode, error) {
	if pass == "" {
		return ClaimCode{}, errPass
	}
	r, err := s.Look(ctx, pass)
	if fault.Is(err, fault.KindNotFound) {
		return ClaimCode{}, errPass
	}
	if err != nil {
		return ClaimCode{}, err
	}
	if r.Offer.ID != offerID {
		return ClaimCode{}, errPass
	}
	r, err = s.Redeem(ctx, pass, v)
	if err != nil {
		return ClaimCode{}, err
	}
	switch {
	case r.Started.URI != "":
		return ClaimCode{Started: r.Started, Offer: r.Offer}, nil
	case r.Status().Live():
		return ClaimCode{}, fault.Forbidden("This offer needs an identity check first. Open the link in the email.")
	case r.Status() == Claimed:
		return ClaimCode{}, fault.Conflict("This credential is already in a wallet. Sign in at %s to add it to another.", s.Site)
	}
	return ClaimCode{}, fault.Forbidden("This pass has expired or was cancelled. Ask the issuer for a new link.")
}

// Progress is all that the public may know of an offer.
type Progress struct {
	Step                 issuance.Step
	CreatedAt, UpdatedAt time.Time
}

// Progress says how far a wallet has come. The reference is an offer's id, or the token of one attempt.
func (s *Service) Progress(ctx context.Context, reference string) (p Progress, err error) {
	if offerID, isID := id.Parse[id.Offer](reference); isID {
		p, err = s.progressOfOffer(ctx, offerID)
	} else {
		var a issuance.Attempt
		a, err = s.issuer.Attempt(ctx, secret.Token(reference))
		p = Progress{Step: a.Step, CreatedAt: a.CreatedAt, UpdatedAt: a.UpdatedAt}
	}
	if fault.Is(err, fault.KindNotFound) {
		return p, s.Throttle.Unknown(ctx, err)
	}
	return p, err
}

func (s *Service) progressOfOffer(ctx context.Context, offerID id.Offer) (Progress, error) {
	o, err := s.offers.Load(ctx, s.DB, offerID)
	if err != nil {
		return Progress{}, err
	}
	a, err := s.issuer.Latest(ctx, offerID)
	if err != nil {
		return Progress{}, err
	}
	if a.Step == "" {
		return Progress{Step: issuance.StepCreated, CreatedAt: o.CreatedAt, UpdatedAt: o.CreatedAt}, nil
	}
	return Progress{Step: a.Step, CreatedAt: o.CreatedAt, UpdatedAt: a.UpdatedAt}, nil
}
