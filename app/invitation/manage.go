package invitation

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// MayChange refuses an actor who may not cancel or resend an invitation, or obtain its link.
func (i Invitation) MayChange(by account.Actor) error {
	switch {
	case i.Action == FoundOrganisation && !by.Operator:
		return fault.Forbidden("Only an operator of this installation can handle an invitation to a new organisation.")
	case i.Action == FoundOrganisation:
		return nil
	case !by.MayIssue(i.TypeID):
		return fault.Forbidden("This invitation is outside the credential types that you handle.")
	case i.Action == ReceiveOffer:
		return refuseOwnAddress(by, i.Recipient(), i.Channels)
	}
	return nil
}

// change runs work on an invitation that the actor may change, with it and its offer locked.
func (s *Service) change(ctx context.Context, by account.Actor, invitation id.Invitation, work func(bun.Tx, locked) error) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		rows, err := s.lockAll(ctx, tx, by.Org.ID, invitation)
		if err != nil {
			return err
		}
		if len(rows) == 0 {
			return fault.NotFound("There is no such invitation.")
		}
		if err := rows[0].MayChange(by); err != nil {
			return err
		}
		if o := rows[0].offer; o != nil {
			if err := o.RequireIssuer(by); err != nil {
				return err
			}
		}
		return work(tx, rows[0])
	})
}

// Cancel revokes an invitation. Cancelling it again changes nothing. One that has
// expired or failed keeps its status, and can no longer be renewed.
func (s *Service) Cancel(ctx context.Context, by account.Actor, invitation id.Invitation, reason string) (Invitation, error) {
	err := s.change(ctx, by, invitation, func(tx bun.Tx, l locked) error {
		var c fault.Check
		reason := c.Text("reason", "reason", reason, 1000)
		if err := c.Err(); err != nil {
			return err
		}
		if l.Used() {
			return fault.Conflict("This invitation has been used, so there is nothing to cancel. To end a credential, revoke it.")
		}
		_, err := s.CancelAll(ctx, tx, by.Source(), []id.Invitation{l.ID}, reason)
		return err
	})
	if err != nil {
		return Invitation{}, err
	}
	return s.Get(ctx, by, invitation)
}

// Resend mints a new invitation in place of one, delivers it, and revokes the old. Only the terms' life and channels are read.
func (s *Service) Resend(ctx context.Context, by account.Actor, invitation id.Invitation, terms Terms) (fresh Invitation, err error) {
	terms = Terms{Life: terms.Life, Channels: terms.Channels}
	err = s.change(ctx, by, invitation, func(tx bun.Tx, l locked) error {
		if err := terms.Check(); err != nil {
			return err
		}
		if err := l.resendable(); err != nil {
			return err
		}
		if l.Action == ReceiveOffer {
			if err := refuseOwnAddress(by, nil, terms.Channels); err != nil {
				return err
			}
		}
		minted, err := s.replace(ctx, tx, by.Source(), []locked{l}, terms)
		if err != nil {
			return err
		}
		fresh = minted[0].Invitation
		if fresh.Status == Failed {
			return fault.Field("channelPreferences", "None of those channels can deliver it, so the invitation was left as it is.")
		}
		return nil
	})
	return fresh, err
}

// Resolve returns the invitation that a token belongs to, whatever its status, and changes nothing.
func (s *Service) Resolve(ctx context.Context, by account.Actor, token secret.Token) (Invitation, error) {
	i, _, err := s.byToken(ctx, token)
	if err != nil {
		return i, err
	}
	if i.Org != by.Org.ID {
		return Invitation{}, s.Throttle.Unknown(ctx, errUnknown)
	}
	return s.Get(ctx, by, i.ID)
}

// Revoke is Cancel by token. It reports whether the invitation now stands revoked.
func (s *Service) Revoke(ctx context.Context, by account.Actor, token secret.Token) (bool, error) {
	i, err := s.Resolve(ctx, by, token)
	if err != nil {
		return false, err
	}
	i, err = s.Cancel(ctx, by, i.ID, "")
	if fault.Is(err, fault.KindConflict) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return i.Status == Revoked, nil
}
