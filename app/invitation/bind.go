package invitation

import (
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Bind is Check for an item that names its target only by scope and id, as the API's do. It first finds the
// offer, which it locks, or the type, and reads the keys of the context that mean something to Laurel.
// A fault leaves the transaction usable and unchanged, so a batch can reject the item and go on.
func (s *Service) Bind(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) error {
	if err := item.readContext(); err != nil {
		return err
	}
	if err := s.findTarget(ctx, tx, by, item); err != nil {
		return err
	}
	if err := s.planQuery(ctx, tx, by, item); err != nil {
		return err
	}
	if err := s.Check(by, item); err != nil {
		return err
	}
	if err := s.RequireMethod(ctx, tx, by.Org.ID, item.Check); err != nil {
		return err
	}
	switch {
	case item.Action != ReceiveOffer:
	case item.Offer != nil && item.Usage != MultiUse:
		narrowed, err := s.offers.Narrow(ctx, tx, by, item.Offer, item.email(), item.Check)
		if err != nil {
			return err
		}
		if !narrowed {
			return nil
		}
		return s.issuer.EndForOffer(ctx, tx, item.Offer.ID) // QR codes given out before
	case item.Offer == nil && item.Type.ID != "":
		return s.offerType(ctx, tx, by, item)
	}
	return nil
}

func (item *Item) readContext() error {
	var c fault.Check
	read := func(key, kind string, into any) {
		if raw, given := item.Context[key]; given && string(raw) != "null" && json.Unmarshal(raw, into) != nil {
			c.Add("context", "context.%s must be %s.", key, kind)
		}
	}
	var details Details
	switch {
	case item.Action == PresentCredential:
		read("claims", "an array of claim names", &details.Ask)
		read("dcqlQuery", "an object", &details.Query)
	case item.Action == ReceiveOffer && item.Scope == ScopeType:
		read("claims", "an object", &details.Claims)
	}
	read("requireIdentityCheck", "a string", &item.Check)
	if item.Details == nil && (details.Ask != nil || details.Query != nil || details.Claims != nil) {
		item.Details = &details
	}
	return c.Err()
}

func (s *Service) findTarget(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) (err error) {
	var offerID id.Offer
	switch {
	case item.Offer != nil || item.Type.ID != "" || item.Target == "" || item.Action == FoundOrganisation:
		return nil
	case item.Scope == ScopeType:
		item.Type, err = grant.LoadTypeByValue(ctx, tx, by.Org.ID, item.Target)
		return err
	case item.Action != ReceiveOffer && (item.Action != PresentCredential || item.Scope != ScopeOffer):
		return nil
	case item.Scope == ScopeOffer:
		offerID, _ = id.Parse[id.Offer](item.Target)
		if offerID == "" {
			return fault.NotFound("There is no such offer.")
		}
	case item.Scope == ScopeBatchRow:
		err := tx.QueryRowContext(ctx, "SELECT offer_id FROM invitations WHERE target_id = ? AND org_id = ? AND scope = ? AND offer_id IS NOT NULL ORDER BY id DESC LIMIT 1",
			item.Target, by.Org.ID, ScopeBatchRow).Scan(&offerID)
		if db.IsMissing(err) {
			return nil
		} else if err != nil {
			return err
		}
	default:
		return nil
	}
	o, err := s.offers.Lock(ctx, tx, offerID)
	if err != nil {
		return err
	}
	if item.Action == PresentCredential { // the offer only says which type to show
		item.Type = o.Type
	} else {
		item.Offer = &o
	}
	return o.RequireIssuer(by)
}

// offerType checks the claims of an invitation to a type, and makes the offer if it is for one person.
func (s *Service) offerType(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) error {
	var c fault.Check
	var claims grant.Claims
	if item.Details != nil {
		claims = item.Details.Claims
	}
	claims = item.Type.Claims.Check(&c, claims)
	if err := c.Err(); err != nil || item.Usage == MultiUse {
		item.Details = &Details{Claims: claims}
		return err
	}
	profile, err := account.LoadProfile(ctx, tx, by.Org.ID, "")
	if err != nil {
		return err
	}
	offers := []offer.Offer{{Org: by.Org, Type: item.Type, Profile: profile, Claims: claims, Email: item.email(), IdentityCheck: item.Check}}
	if len(item.Recipient) > 0 {
		offers[0].RecipientName = item.Recipient[0].Name
	}
	item.Offer, item.Details = &offers[0], nil
	return s.offers.Insert(ctx, tx, by.Source(), offers)
}
