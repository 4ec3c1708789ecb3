package offer

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Acceptance says how an offer is accepted. The wallet fields are empty when it is accepted on the page.
type Acceptance struct {
	IssuerDID  string
	WalletDID  string
	WalletKey  string // the key's thumbprint
	Invitation id.Invitation
}

// Accept records the recipient's yes to an offer read before the transaction. The first time, it creates the
// person if need be, and the grant. It returns the offer as it is now, with it and its person locked.
func (s *Service) Accept(ctx context.Context, tx bun.Tx, seen Summary, how Acceptance) (Offer, error) {
	source := event.From(seen.OrgID, event.ByRecipient)
	o, p, err := s.lockWithRecipient(ctx, tx, seen, how.WalletKey)
	if err != nil {
		return o, err
	}
	if p.Disabled() {
		return o, fault.Conflict("The recipient's account is disabled.").WithCode(Unavailable)
	}
	now := s.Now()
	first := o.Status == Ready
	if o.GrantID == "" {
		if err := s.makeGrant(ctx, tx, &o, p); err != nil {
			return o, err
		}
	}
	if first {
		o.Status = Claimed
		o.ClaimedAt = now
		o.IssuerDID = how.IssuerDID
		o.SubjectDID = p.DID
	}
	if how.WalletDID != "" {
		o.SubjectDID = how.WalletDID
		o.CollectedAt = now
		if o.NeedsTxCode() { // a transaction code guards only the first collection
			o.TxCodeMAC, o.UsedTxCodeMAC = nil, o.TxCodeMAC
		}
	}
	o.UpdatedAt = now
	err = db.Later(ctx, tx, db.Statement{
		Doing: "save the accepted offer",
		SQL: `UPDATE offers SET person_id = $2, grant_id = $3, expires_at = $4, status = $5, claimed_at = $6,
			issuer_did = $7, subject_did = $8, collected_at = $9, tx_code_mac = $10, updated_at = $11, used_tx_code_mac = $12 WHERE id = $1`,
		Args: []any{
			o.ID, o.PersonID, o.GrantID, db.Null(o.ExpiresAt), o.Status, db.Null(o.ClaimedAt),
			db.Null(o.IssuerDID), db.Null(o.SubjectDID), db.Null(o.CollectedAt), o.TxCodeMAC, now, o.UsedTxCodeMAC,
		},
	})
	if err != nil {
		return o, err
	}
	if !first {
		return o, nil
	}
	accepted := o.Event(Accepted)
	accepted.Invitation = how.Invitation
	return o, s.Events.Record(ctx, tx, source, accepted)
}

// makeGrant gives a locked offer's grant to its locked recipient.
func (s *Service) makeGrant(ctx context.Context, tx bun.Tx, o *Offer, p account.Person) (err error) {
	o.PersonID = p.ID
	if err := s.RequireUnbarred(ctx, tx, *o); err != nil {
		return err
	}
	o.Grant, err = s.grants.Create(ctx, tx, event.From(o.OrgID, event.ByRecipient), o.Org, grant.Grant{
		Person: p, Type: o.Type, Profile: o.Profile, Source: grant.FromOffer, GrantedByID: o.CreatedBy,
		HolderName: o.holderName(p), Facts: o.Facts, Claims: o.Claims, Standing: grant.Standing{ExpiresAt: o.ExpiresAt},
	})
	o.GrantID = o.Grant.ID
	o.ExpiresAt = o.Grant.ExpiresAt
	return err
}

// Decline records the recipient's no. A grant that the offer was made for is left alone.
func (s *Service) Decline(ctx context.Context, tx bun.Tx, seen Summary, invitation id.Invitation) (Offer, error) {
	o, p, err := s.lockWithRecipient(ctx, tx, seen, "")
	if err != nil {
		return o, err
	}
	if o.Status != Ready {
		return o, fault.Conflict("This offer has already been accepted.")
	}
	o.Status = Declined
	o.PersonID = p.ID
	o.UpdatedAt = s.Now()
	if _, err := tx.NewUpdate().Model(&o).WherePK().Column("status", "person_id", "updated_at").Exec(ctx); err != nil {
		return o, fmt.Errorf("save the declined offer: %w", err)
	}
	declined := o.Event(WasDeclined)
	declined.Invitation = invitation
	return o, s.Events.Record(ctx, tx, event.From(o.OrgID, event.ByRecipient), declined)
}

// lockWithRecipient locks the person first, as a revocation does, so that the two cannot interleave.
func (s *Service) lockWithRecipient(ctx context.Context, tx bun.Tx, seen Summary, walletKey string) (o Offer, p account.Person, err error) {
	p, err = s.lockAddressee(ctx, tx, seen, walletKey)
	if err != nil {
		return o, p, err
	}
	o, err = s.Lock(ctx, tx, seen.ID)
	if err != nil {
		return o, p, err
	}
	if o.Email != seen.Email || (o.PersonID != "" && o.PersonID != p.ID) {
		return o, p, fault.Conflict("This offer has just been claimed by, or readdressed to, someone else.").WithCode(Unavailable)
	}
	if err := o.Open(); err != nil {
		return o, p, err
	}
	ownMaking := p.ID == o.CreatedBy || p.ID == o.UpdatedBy
	if ownMaking && !o.ForGrant && !p.Holds(account.Admin) {
		return o, p, fault.Conflict("An issuer cannot claim an offer of their own making.").WithCode(Unavailable)
	}
	return o, p, nil
}

// holderName is the name that staff typed or saw, and not one that the recipient has taken since.
func (o Offer) holderName(p account.Person) string {
	if o.SharesAddress && !fault.SameEmail(o.Email, p.Email) { // KnownName is someone else's
		return o.RecipientName
	}
	return cmp.Or(o.RecipientName, o.KnownName)
}
