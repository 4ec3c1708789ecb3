package invitation

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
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
	read := func(key string, into any, wrongKind message.Message) {
		raw, given := item.Context[key]
		if !given || string(raw) == "null" {
			return
		}
		if err := json.Unmarshal(raw, into); err != nil {
			c.Add("context", "%s", wrongKind)
		}
	}
	var details Details
	switch {
	case item.Action == PresentCredential:
		read("claims", &details.Ask, message.New("context.claims must be an array of claim names."))
		read("dcqlQuery", &details.Query, message.New("context.dcqlQuery must be an object."))
	case item.Action == ReceiveOffer && item.Scope == ScopeType:
		read("claims", &details.Claims, message.New("context.claims must be an object."))
		read("facts", &details.Facts, message.New("context.facts must be an object with any of obtainedOn, lastDay, awardedBy and number."))
	}
	read("requireIdentityCheck", &item.Check, message.New("context.requireIdentityCheck must be a string."))
	if item.Details == nil && (details.Ask != nil || details.Query != nil || details.Claims != nil || details.Facts != grant.Facts{}) {
		item.Details = &details
	}
	return c.Err()
}

// findTarget sets the item's Type or Offer from its scope and target, where Laurel knows the scope.
func (s *Service) findTarget(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) (err error) {
	if item.Offer != nil || item.Type.ID != "" || item.Target == "" || item.Action == FoundOrganisation {
		return nil
	}
	if item.Scope == ScopeType {
		item.Type, err = grant.LoadTypeByValue(ctx, tx, by.Org.ID, item.Target)
		return err
	}
	offerID, err := item.targetOffer(ctx, tx, by.Org.ID)
	if err != nil {
		return err
	}
	if offerID == "" {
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

// targetOffer returns the id of the offer that the item's target stands for, or "".
func (item Item) targetOffer(ctx context.Context, tx bun.Tx, org id.Org) (id.Offer, error) {
	switch {
	case item.Scope == ScopeOffer && (item.Action == ReceiveOffer || item.Action == PresentCredential):
		offerID, isID := id.Parse[id.Offer](item.Target)
		if !isID {
			return "", fault.NotFound("There is no such offer.")
		}
		return offerID, nil
	case item.Scope == ScopeBatchRow && item.Action == ReceiveOffer:
		var offerID id.Offer
		err := tx.QueryRowContext(ctx, `SELECT offer_id FROM invitations
			WHERE target_id = ? AND org_id = ? AND scope = ? AND offer_id IS NOT NULL ORDER BY id DESC LIMIT 1`,
			item.Target, org, ScopeBatchRow).Scan(&offerID)
		if err != nil && !db.IsMissing(err) {
			return "", fmt.Errorf("find the row's offer: %w", err)
		}
		return offerID, nil
	}
	return "", nil
}

// offerType checks the claims and facts of an invitation to a type, and makes the offer if it is for one person.
func (s *Service) offerType(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) (err error) {
	given := cmp.Or(item.Details, &Details{})
	var c fault.Check
	o := offer.Offer{Org: by.Org, Type: item.Type, Claims: item.Type.Claims.Check(&c, given.Claims), Email: item.email(), IdentityCheck: item.Check}
	o.SetFacts(&c, given.Facts, s.Now())
	if err := c.Err(); err != nil {
		return err
	}
	if item.Usage == MultiUse {
		item.Details = &Details{Claims: o.Claims, Facts: o.Facts}
		return nil
	}
	o.Profile, err = account.LoadProfile(ctx, tx, by.Org.ID, "")
	if err != nil {
		return err
	}
	if len(item.Recipient) > 0 {
		o.RecipientName = item.Recipient[0].Name
	}
	offers := []offer.Offer{o}
	item.Offer = &offers[0]
	item.Details = nil
	return s.offers.Insert(ctx, tx, by.Source(), offers)
}
