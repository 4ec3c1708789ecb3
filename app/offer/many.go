package offer

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

func checkCount(n int) error {
	if n == 0 {
		return fault.Invalid("Give at least one offer.")
	}
	if n > MaxAtOnce {
		return fault.OverLimit("One call takes at most 10,000 offers, and this one has %d.", n)
	}
	return nil
}

// about prefixes a refusal with which of several items it is about. A zero called leaves it as it is.
func about(called message.Message, err error) error {
	refusal := fault.As(err)
	if refusal == nil || called.IsZero() {
		return err
	}
	prefixed := *refusal
	prefixed.Message = message.New("%s: %s", called, refusal.Message)
	prefixed.Fields = slice.Map(refusal.Fields, func(f fault.FieldError) fault.FieldError {
		return fault.FieldError{Field: f.Field, Message: message.New("%s: %s", called, f.Message)}
	})
	return &prefixed
}

// IDs lists the offers' ids.
func IDs(offers []Offer) []id.Offer { return slice.Map(offers, func(o Offer) id.Offer { return o.ID }) }

// find reads those of the offers that exist, once each and in the order given.
func (s *Service) find(ctx context.Context, query *bun.SelectQuery, org id.Org, ids []id.Offer) (found []Offer, missing []id.Offer, err error) {
	var rows []Offer
	err = query.Model(&rows).Apply(withParts).Relation("Collection").
		Where("offer.org_id = ? AND offer.id IN (?)", org, bun.List(ids)).Order("offer.id").Scan(ctx)
	if err != nil {
		return nil, nil, fault.IfMissing(fmt.Errorf("load offers: %w", err), "There is no such offer.")
	}
	byID := make(map[id.Offer]*Offer, len(rows))
	for i := range rows {
		rows[i].applyExpiry(s.Now())
		byID[rows[i].ID] = &rows[i]
	}
	found = make([]Offer, 0, len(rows))
	taken := make(map[id.Offer]bool, len(rows))
	for _, wanted := range ids {
		o, exists := byID[wanted]
		if !exists {
			missing = append(missing, wanted)
		} else if !taken[wanted] {
			taken[wanted] = true
			found = append(found, *o)
		}
	}
	return found, missing, nil
}

// findAll is find for a call that needs all of the offers, and needs each to pass a rule.
func (s *Service) findAll(ctx context.Context, query *bun.SelectQuery, by account.Actor, ids []id.Offer, rule Rule) ([]Offer, error) {
	if err := checkCount(len(ids)); err != nil {
		return nil, err
	}
	called := func(offerID id.Offer) message.Message {
		if len(ids) == 1 {
			return message.Message{}
		}
		return message.New("Offer %s", offerID)
	}
	offers, missing, err := s.find(ctx, query, by.Org.ID, ids)
	if err != nil {
		return nil, err
	}
	if len(missing) > 0 {
		return nil, about(called(missing[0]), fault.NotFound("There is no such offer."))
	}
	for _, o := range offers {
		if err := rule(o, by); err != nil {
			return nil, about(called(o.ID), err)
		}
	}
	return offers, nil
}

// GetAll is Get for several offers.
func (s *Service) GetAll(ctx context.Context, by account.Actor, ids []id.Offer) ([]Offer, error) {
	return s.findAll(ctx, s.DB.NewSelect(), by, ids, Offer.requireReader)
}

// LockAll locks offers of the actor's organisation, all of which must exist and pass the rule.
func (s *Service) LockAll(ctx context.Context, tx bun.Tx, by account.Actor, ids []id.Offer, rule Rule) ([]Offer, error) {
	return s.findAll(ctx, tx.NewSelect().For("NO KEY UPDATE OF offer"), by, ids, rule)
}

// lockOne is LockAll for one offer.
func (s *Service) lockOne(ctx context.Context, tx bun.Tx, by account.Actor, offerID id.Offer, rule Rule) (Offer, error) {
	offers, err := s.LockAll(ctx, tx, by, []id.Offer{offerID}, rule)
	if err != nil {
		return Offer{}, err
	}
	return offers[0], nil
}

// Passing returns the offers that pass a rule.
func Passing(offers []Offer, by account.Actor, rule Rule) []Offer {
	return slices.DeleteFunc(slices.Clone(offers), func(o Offer) bool { return rule(o, by) != nil })
}
