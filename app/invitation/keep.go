package invitation

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Keepable refuses a caller who may not have the credential's certificate or badge with this link. Going into a wallet does not end that.
func (r Redemption) Keepable() error {
	if err := r.Refusal(); err != nil && !r.lasts {
		return err
	}
	switch {
	case r.Invitation.Action != ReceiveOffer || r.Offer.ID == "":
		return fault.Conflict("This invitation is not an offer of a credential.")
	case r.Check != offer.NoCheck:
		return fault.Forbidden("Confirm who you are first.")
	}
	return r.Offer.Open()
}

// Held reports whether the recipient has the grant, and so has nothing to accept.
func (r Redemption) Held() bool { return r.Offer.GrantID != "" }

// NeedsCodeToKeep reports whether the caller has yet to give the transaction code.
func (r Redemption) NeedsCodeToKeep() bool {
	guarded := r.Offer.NeedsTxCode() || len(r.Offer.UsedTxCodeMAC) > 0
	return guarded && !r.coded && !r.Invitation.ForHolder
}

// ReadyToKeep reports whether Kept would give the grant.
func (r Redemption) ReadyToKeep() bool {
	return r.Keepable() == nil && r.Held() && !r.NeedsCodeToKeep()
}

// Keep checks any transaction code, and accepts the offer unless its grant is held. It returns the token that Kept then takes.
func (s *Service) Keep(ctx context.Context, token secret.Token, txCode string) (secret.Token, error) {
	r, err := s.Look(ctx, token)
	if err != nil {
		return "", err
	}
	if err := r.Keepable(); err != nil {
		return "", err
	}
	if r.NeedsCodeToKeep() {
		if err := s.tryTxCode(context.WithoutCancel(ctx), r.Offer.ID, txCode); err != nil {
			return "", err
		}
		token = s.pass(r.Invitation.ID, coded)
	}
	if r.Held() {
		return token, nil
	}
	return token, db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.accept(ctx, tx, r) })
}

// Kept returns the grant whose certificate and badge the caller may have.
func (s *Service) Kept(ctx context.Context, r Redemption) (grant.Grant, error) {
	if !r.ReadyToKeep() {
		return grant.Grant{}, fault.Forbidden("Open your invitation again.")
	}
	g, err := s.grants.LoadGrant(ctx, s.DB, r.Invitation.Org, r.Offer.GrantID)
	if err == nil && g.Person.Disabled() {
		return grant.Grant{}, fault.Forbidden("This account is disabled. Ask an admin of your organisation.")
	}
	return g, err
}
