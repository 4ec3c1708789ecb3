package invitation

import (
	"context"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/db"
)

var renewals = throttle.Rule{
	Name: "invitation-renewal", Limit: 3, Window: time.Hour,
	TooMany: "Too many new links for this address: the limit is %d.",
}

// Renewable reports whether the holder of an ended link may have a new one sent to its original address.
func (r Redemption) Renewable() bool {
	i := r.Invitation
	if i.Email == "" || i.Withdrawn || i.Shared() || i.hasForeignTarget() || r.offerEnded() {
		return false
	}
	// A further copy of a credential goes only to its holder, not to wherever staff once sent a link.
	if !r.Offer.CollectedAt.IsZero() && !i.ForHolder && !fault.SameEmail(i.Email, r.Offer.Email) {
		return false
	}
	return i.Status == Expired || (i.Status == Failed && i.Locked()) || (i.Status == Claimed && i.Action == ReceiveOffer)
}

var errNotRenewable = fault.Conflict("A new link cannot be sent for this invitation. Ask whoever sent it.")

// Renew mails a new link in place of one that has expired, is locked or was used. The caller never sees it.
func (s *Service) Renew(ctx context.Context, token secret.Token) error {
	r, err := s.Look(ctx, token)
	if err != nil {
		return err
	}
	if !r.Renewable() {
		return errNotRenewable
	}
	address := string(r.Invitation.Org) + string(r.Offer.ID) + strings.ToLower(r.Invitation.Email)
	if err := s.Throttle.Take(ctx, renewals, address); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		r := r
		if err := s.relock(ctx, tx, &r); err != nil {
			return err
		}
		// An older link stands for its latest successor, so that only one is ever live.
		for r.Invitation.ReplacedBy != "" {
			r.Invitation = Invitation{ID: r.Invitation.ReplacedBy}
			if err := s.lock(ctx, tx, &r.Invitation); err != nil {
				return err
			}
		}
		if status := r.Invitation.Status; status.Live() || status == Failed {
			r.Invitation.Status = Expired // the latest may never have arrived, so it can be renewed like an expired one
		}
		if err := s.requireRenewable(ctx, tx, r); err != nil {
			return err
		}
		old := locked{Invitation: r.Invitation}
		if r.Offer.ID != "" {
			old.offer = &r.Offer
		}
		_, err := s.replace(ctx, tx, r.Invitation.byRecipient(), []locked{old}, Terms{Channels: byEmail})
		return err
	})
}

// requireRenewable also refuses an address that the credential's holder no longer has.
func (s *Service) requireRenewable(ctx context.Context, tx bun.Tx, r Redemption) error {
	if !r.Renewable() {
		return errNotRenewable
	}
	if r.Offer.PersonID == "" {
		if r.Offer.Email != "" && !fault.SameEmail(r.Offer.Email, r.Invitation.Email) { // it has been readdressed
			return errNotRenewable
		}
		return nil
	}
	p, err := account.LoadPerson(ctx, tx, r.Invitation.Org, r.Offer.PersonID)
	if err != nil {
		return err
	}
	if p.Disabled() || !fault.SameEmail(p.Email, r.Invitation.Email) {
		return errNotRenewable
	}
	return nil
}
