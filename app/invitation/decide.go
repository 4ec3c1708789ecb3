package invitation

import (
	"context"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Decidable refuses a caller who may not accept or decline the offer with this link.
func (r Redemption) Decidable() error {
	if err := r.Refusal(); err != nil {
		return err
	}
	switch {
	case r.Invitation.Action != ReceiveOffer:
		return fault.Conflict("This invitation is not an offer of a credential.")
	case r.Check != offer.NoCheck:
		return fault.Forbidden("Confirm who you are first.")
	case r.Offer.Status != offer.Ready:
		return fault.Conflict("This offer has already been accepted.")
	}
	return nil
}

// Accept takes the credential without a wallet. The link stays usable for one.
func (s *Service) Accept(ctx context.Context, token secret.Token, txCode string) error {
	return s.decide(ctx, token, txCode, func(tx bun.Tx, r Redemption) error { return s.accept(ctx, tx, r) })
}

func (s *Service) accept(ctx context.Context, tx bun.Tx, r Redemption) error {
	o, err := s.offers.Accept(ctx, tx, r.Offer.Summary(), offer.Acceptance{IssuerDID: s.with.Keys.DID(r.Offer.Org), Invitation: r.Invitation.ID})
	if err != nil {
		return err
	}
	// The person's lock comes first, so only now can we see that nobody has cancelled the link meanwhile.
	if err := s.lock(ctx, tx, &r.Invitation); err != nil {
		return err
	}
	if err := r.Refusal(); err != nil {
		return err
	}
	r.Invitation.Outcome = Outcome{Type: "grant", ID: string(o.GrantID)}
	return s.save(ctx, tx, r.Invitation.byRecipient(), &r.Invitation)
}

// Decline refuses the offer, which ends every link to it.
func (s *Service) Decline(ctx context.Context, token secret.Token, txCode string) error {
	return s.decide(ctx, token, txCode, func(tx bun.Tx, r Redemption) error {
		if _, err := s.offers.Decline(ctx, tx, r.Offer.Summary(), r.Invitation.ID); err != nil {
			return err
		}
		if err := s.lock(ctx, tx, &r.Invitation); err != nil {
			return err
		}
		// Declining has revoked the link itself, so a cancellation that came first shows only in these two fields.
		if r.Invitation.Withdrawn || r.Invitation.ReplacedBy != "" {
			return r.Refusal()
		}
		return nil
	})
}

// decide checks the caller's right to answer an offer, its transaction code included, and records the answer.
func (s *Service) decide(ctx context.Context, token secret.Token, txCode string, answer func(bun.Tx, Redemption) error) error {
	r, err := s.Look(ctx, token)
	if err != nil {
		return err
	}
	if err := r.Decidable(); err != nil {
		return err
	}
	if r.Offer.NeedsTxCode() {
		if err := s.tryTxCode(context.WithoutCancel(ctx), r.Offer.ID, txCode); err != nil {
			return err
		}
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return answer(tx, r) })
}

// tryTxCode has a transaction of its own, so that a wrong guess stays counted.
func (s *Service) tryTxCode(ctx context.Context, offerID id.Offer, code string) error {
	code = strings.Join(strings.Fields(code), "") // people type digits in groups
	if len(code) != offer.TxCodeDigits {
		return fault.Field("tx_code", "Enter the six digits that you were given.")
	}
	right, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) {
		o, err := s.offers.Lock(ctx, tx, offerID)
		if err != nil {
			return false, err
		}
		if !o.NeedsTxCode() {
			o.TxCodeMAC = o.UsedTxCodeMAC
			if o.TxCodeLocked() { // a code that a wallet has used cannot be reissued
				return false, fault.Conflict("The wrong code was entered too often. Sign in to get your certificate, or ask %s for it.", o.Profile.Name)
			}
		}
		if o.TxCodeLocked() {
			return false, fault.Conflict("The wrong code was entered too often. Ask %s for a new one.", o.Profile.Name)
		}
		return s.offers.TryTxCode(ctx, tx, o, code)
	})
	if err != nil {
		return err
	}
	if !right {
		return fault.Field("tx_code", "That is not the code that you were given.")
	}
	return nil
}
