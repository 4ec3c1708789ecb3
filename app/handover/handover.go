// Package handover is how staff get an offer to its recipient: by email, or as a claim code to show.
package handover

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/db"
)

// Service hands offers over.
type Service struct {
	core.Deps
	offers      *offer.Service
	issuer      *issuance.Service
	invitations *invitation.Service
}

// New returns the service.
func New(deps core.Deps, offers *offer.Service, issuer *issuance.Service, invitations *invitation.Service) *Service {
	return &Service{deps, offers, issuer, invitations}
}

// Code is a way for one wallet to claim an offer, within ten minutes.
type Code struct {
	issuance.Started
	Offer offer.Offer
}

// ClaimCode gives staff a fresh code to show to the recipient.
func (s *Service) ClaimCode(ctx context.Context, by account.Actor, offerID id.Offer, v issuance.Version) (Code, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Code, error) {
		offers, err := s.offers.LockAll(ctx, tx, by, []id.Offer{offerID}, offer.Offer.RequireShowable)
		if err != nil {
			return Code{}, err
		}
		started, err := s.issuer.Begin(ctx, tx, by.Source(), offers[0], "", v)
		return Code{started, offers[0]}, err
	})
}

var errPass = fault.Unauthenticated("The pass is missing, or is not one for this offer. It is the token in the link that was emailed.")

// ClaimCodeWithPass gives a fresh code to whoever has the token of an invitation to the offer.
func (s *Service) ClaimCodeWithPass(ctx context.Context, offerID id.Offer, pass secret.Token, v issuance.Version) (Code, error) {
	if pass == "" {
		return Code{}, errPass
	}
	r, err := s.invitations.Look(ctx, pass)
	if fault.Is(err, fault.KindNotFound) || (err == nil && r.Offer.ID != offerID) {
		return Code{}, errPass
	}
	if err == nil {
		r, err = s.invitations.Redeem(ctx, pass, v)
	}
	switch {
	case err != nil:
		return Code{}, err
	case r.Started.URI != "":
		return Code{r.Started, r.Offer}, nil
	case r.Status().Live():
		return Code{}, fault.Forbidden("This offer needs an identity check first. Open the link in the email.")
	case r.Status() == invitation.Claimed:
		return Code{}, fault.Conflict("This credential is already in a wallet. Sign in at %s to add it to another.", s.Site)
	}
	return Code{}, fault.Forbidden("This pass has expired or was cancelled. Ask the issuer for a new link.")
}

// Progress is all that the public may know of an offer.
type Progress struct {
	Step                 issuance.Step
	CreatedAt, UpdatedAt time.Time
}

// Progress says how far a wallet has come. The reference is an offer's id, or the token of one attempt.
func (s *Service) Progress(ctx context.Context, reference string) (p Progress, err error) {
	if offerID, isID := id.Parse[id.Offer](reference); isID {
		p, err = s.ofOffer(ctx, offerID)
	} else {
		var a issuance.Attempt
		a, err = s.issuer.Attempt(ctx, secret.Token(reference))
		p = Progress{a.Step, a.CreatedAt, a.UpdatedAt}
	}
	if fault.Is(err, fault.KindNotFound) {
		return p, s.Throttle.Unknown(ctx, err)
	}
	return p, err
}

func (s *Service) ofOffer(ctx context.Context, offerID id.Offer) (Progress, error) {
	o, err := s.offers.Load(ctx, s.DB, offerID)
	if err != nil {
		return Progress{}, err
	}
	a, err := s.issuer.Latest(ctx, offerID)
	if a.Step == "" {
		return Progress{issuance.StepCreated, o.CreatedAt, o.CreatedAt}, err
	}
	return Progress{a.Step, o.CreatedAt, a.UpdatedAt}, err
}
