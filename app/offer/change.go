package offer

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Readdress changes the email of an unclaimed offer. Links and QR codes given out before stop working.
func (s *Service) Readdress(ctx context.Context, by account.Actor, offerID id.Offer, email string) (Offer, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Offer, error) {
		o, err := s.lockOne(ctx, tx, by, offerID, Offer.RequireReaddressable)
		if err != nil {
			return o, err
		}
		var c fault.Check
		email = c.Email("email", email)
		if err := c.Err(); err != nil {
			return o, err
		}
		if email == o.Email {
			return o, nil
		}
		if err := by.RefuseSelf("", email); err != nil {
			return o, err
		}
		elsewhere := !fault.SameEmail(email, o.Email) // a change of case alone keeps the links
		o.Email = email
		if elsewhere {
			o.PersonID = ""
			o.EmailSent = false
			o.Blanket = true
		}
		if err := s.saveAddress(ctx, tx, by, &o, "person_id", "email_sent", "blanket"); err != nil {
			return o, err
		}
		if !elsewhere {
			return o, nil
		}
		return o, s.Events.Record(ctx, tx, by.Source(), o.Event(Readdressed))
	})
}

// Narrow ties a locked offer to the recipient and the identity check of an invitation to it, where it
// has none of its own, so that no other route can give it out on easier terms. It reports whether anything changed.
func (s *Service) Narrow(ctx context.Context, tx bun.Tx, by account.Actor, o *Offer, email string, check IdentityCheck) (bool, error) {
	if check != NoCheck && o.IdentityCheck != NoCheck && check != o.IdentityCheck {
		return false, fault.Field("context", "This offer already requires the identity check %s.", o.IdentityCheck)
	}
	was := *o
	o.IdentityCheck = cmp.Or(o.IdentityCheck, check)
	if o.PersonID == "" {
		o.Email = cmp.Or(o.Email, email)
	}
	if o.Email == was.Email && o.IdentityCheck == was.IdentityCheck {
		return false, nil
	}
	if o.Email == was.Email {
		return true, s.save(ctx, tx, by, o, "identity_check")
	}
	return true, s.saveAddress(ctx, tx, by, o, "identity_check")
}

// saveAddress is save for an offer whose email has changed.
func (s *Service) saveAddress(ctx context.Context, tx bun.Tx, by account.Actor, o *Offer, columns ...string) error {
	addressed := []Offer{*o}
	if err := setKnownNames(ctx, tx, addressed); err != nil {
		return err
	}
	o.KnownName = addressed[0].KnownName
	o.index()
	return s.save(ctx, tx, by, o, append(columns, "email", "known_name", "search")...)
}

// ReissueTxCode replaces an offer's transaction code, which also unlocks it, and returns the only copy of the new one.
func (s *Service) ReissueTxCode(ctx context.Context, by account.Actor, offerID id.Offer) (string, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (string, error) {
		o, err := s.lockOne(ctx, tx, by, offerID, Offer.RequireRecodable)
		if err != nil {
			return "", err
		}
		code := s.NewTxCode(&o)
		if err := s.save(ctx, tx, by, &o, "tx_code_mac", "tx_code_failures"); err != nil {
			return "", err
		}
		return code, s.Events.Record(ctx, tx, by.Source(), o.Event(TxCodeReissued))
	})
}

func (s *Service) save(ctx context.Context, tx bun.Tx, by account.Actor, o *Offer, columns ...string) error {
	o.UpdatedBy, o.UpdatedAt = by.Person, s.Now()
	_, err := tx.NewUpdate().Model(o).WherePK().Column(columns...).Column("updated_by", "updated_at").Exec(ctx)
	if err != nil {
		return fmt.Errorf("save the offer: %w", err)
	}
	return nil
}

// Delete removes unclaimed offers, all or none, with their wallet attempts. A grant that one was made for is left alone.
func (s *Service) Delete(ctx context.Context, by account.Actor, ids ...id.Offer) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		offers, err := s.LockAll(ctx, tx, by, ids, Offer.RequireDeletable)
		if err != nil {
			return err
		}
		if err := s.record(ctx, tx, by, Deleted, offers); err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, "DELETE FROM offers WHERE id IN (?)", bun.List(ids))
		if db.IsForeignKey(err) {
			return fault.Conflict("An offer whose recipient has signed a decision on it cannot be deleted.")
		}
		if err != nil {
			return fmt.Errorf("delete offers: %w", err)
		}
		return nil
	})
}

func (s *Service) record(ctx context.Context, tx bun.Tx, by account.Actor, happened event.Type, offers []Offer) error {
	return s.Events.Record(ctx, tx, by.Source(), slice.Map(offers, func(o Offer) event.Event { return o.Event(happened) })...)
}
