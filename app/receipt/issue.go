package receipt

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// event returns the receipt in its Event, and signs it if this is the first need.
// Of two who sign at once, both return what the first stored.
func (s *Service) event(ctx context.Context, r record) ([]byte, error) {
	if r.Event != "" {
		return []byte(r.Event), nil
	}
	slot, err := s.statusLists.Reserve(ctx, r.OrgID, format.LDPVC)
	if err != nil {
		return nil, err
	}
	fresh, err := s.sign(ctx, r, slot)
	if err != nil {
		return nil, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) ([]byte, error) {
		// Every act on a grant takes this lock too, so it either sees the new entry or is seen below.
		if _, err := account.LockPerson(ctx, tx, r.OrgID, r.PersonID); err != nil {
			return nil, err
		}
		var kept string
		var current id.Grant // empty if the receipt no longer speaks for its grant
		err := tx.QueryRowContext(ctx, `SELECT coalesce(d.signed_event, ''), coalesce(g.id::text, '')
			FROM decisions d LEFT JOIN grants g ON g.id = d.grant_id AND NOT d.outdated AND NOT `+grant.SQLAt(grant.CopiesEndedSQL, "?1")+`
			WHERE d.id = ?0`, r.ID, s.Now()).Scan(&kept, &current)
		if err != nil {
			return nil, fault.IfMissing(fmt.Errorf("read the receipt again: %w", err), "There is no such decision.")
		}
		if kept != "" {
			return []byte(kept), nil
		}
		if _, err := tx.ExecContext(ctx, "UPDATE decisions SET signed_event = ? WHERE id = ?", string(fresh), r.ID); err != nil {
			return nil, fmt.Errorf("store the signed receipt: %w", err)
		}
		return fresh, statuslist.Bind(ctx, tx, slot, current)
	})
}

func (s *Service) sign(ctx context.Context, r record, slot statuslist.Slot) ([]byte, error) {
	issuer, err := s.keys.Signer(ctx, r.Org, keyring.EdDSA)
	if err != nil {
		return nil, err
	}
	person, err := s.accounts.SigningKey(r.Person)
	if err != nil {
		return nil, err
	}
	receipt, err := Sign(string(s.Site), issuer, person, Decision{
		ID: idPrefix + string(r.ID), Issuer: s.keys.DID(r.Org), Type: r.Type.Value, Action: r.Action,
		DecidedAt: r.DecidedAt, ExpiresAt: r.ExpiresAt, Data: slice.Map(r.Type.Claims.Show(r.Claims), r.item),
		Status: statusbits.Entry{URI: s.statusLists.URL(r.Org, slot.List), Index: slot.Index}, GetEndpoint: Path + string(r.ID),
	})
	if err != nil {
		return nil, err
	}
	e, err := NewEvent(receipt)
	if err != nil {
		return nil, err
	}
	e.setUnsigned(r)
	return json.Marshal(e)
}

// item is a claim as a data item, whose description is the claim's name. Its type is that of its value,
// unless the definition says that it is a date or a PDF and, even after an edit, the value agrees.
func (r record) item(claim grant.Shown) Item {
	item := Item{Label: claim.Label, Description: claim.Name, Value: r.Claims[claim.Name], Hidden: claim.Hidden}
	var text string
	if json.Unmarshal(item.Value, &text) != nil {
		return item
	}
	_, isDate := grant.ParseDate(text)
	if claim.Type == grant.PDF || (claim.Type == grant.Date && isDate) {
		item.Type = ItemType(claim.Type)
	}
	return item
}
