package invitation

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/db"
)

// Redemption is what the holder of a link may see.
type Redemption struct {
	Invitation Invitation
	Offer      offer.Offer
	// Started is set by Redeem, if the invitation is live.
	Started issuance.Started
}

// Status is the invitation's, unless its offer has run out beneath it.
func (r Redemption) Status() Status {
	if r.Invitation.Status.Live() && r.Offer.Open() != nil {
		return Expired
	}
	return r.Invitation.Status
}

// Look reads an invitation of any status, and changes nothing.
func (s *Service) Look(ctx context.Context, token secret.Token) (r Redemption, err error) {
	if r.Invitation, err = s.byToken(ctx, token); err != nil {
		return r, err
	}
	if r.Invitation.OfferID == "" {
		return r, fault.NotFound("The offer behind this invitation has been withdrawn.")
	}
	r.Offer, err = s.offers.Load(ctx, s.DB, r.Invitation.OfferID)
	return r, err
}

// Redeem is Look, and for a live invitation also makes a fresh QR code. It spends nothing,
// since mail scanners open links: an invitation lasts until a wallet has collected the credential.
func (s *Service) Redeem(ctx context.Context, token secret.Token, version issuance.Version) (Redemption, error) {
	r, err := s.Look(ctx, token)
	if err != nil || !r.Status().Live() {
		return r, err
	}
	source := event.From(r.Invitation.Org, event.ByRecipient)
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (_ Redemption, err error) {
		if r.Offer, err = s.offers.Lock(ctx, tx, r.Offer.ID); err != nil {
			return r, err
		}
		if err := s.lock(ctx, tx, &r.Invitation); err != nil || !r.Status().Live() {
			return r, err
		}
		if err := s.markOpened(ctx, tx, source, &r.Invitation); err != nil {
			return r, err
		}
		r.Started, err = s.issuer.Begin(ctx, tx, source, r.Offer, r.Invitation.ID, version)
		return r, err
	})
}

func (s *Service) markOpened(ctx context.Context, tx bun.Tx, source event.Source, i *Invitation) error {
	if !i.OpenedAt.IsZero() {
		return nil
	}
	i.Status, i.OpenedAt, i.LastActionAt = Opened, s.Now(), s.Now()
	if _, err := tx.NewUpdate().Model(i).WherePK().Column("status", "opened_at", "last_action_at").Exec(ctx); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, i.event(WasOpened))
}
