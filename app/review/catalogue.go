package review

import (
	"context"
	"slices"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
)

// Standing is where the actor stands with one type.
type Standing struct {
	Type      grant.Type
	Held      *grant.Grant // their active grant
	Suspended *grant.Grant
	Pending   *Request
	// Earlier is their latest request, if that was denied or withdrawn. Asking again starts from it.
	Earlier   *Request
	Renewable bool
}

// CanAsk reports whether a request would be taken.
func (s Standing) CanAsk() bool {
	return s.Pending == nil && s.Suspended == nil && (s.Held == nil || s.Renewable)
}

// Catalogue lists every type, with where the actor stands.
func (s *Service) Catalogue(ctx context.Context, by account.Actor) ([]Standing, error) {
	types, err := s.grants.Types(ctx, by.Org.ID)
	if err != nil {
		return nil, err
	}
	grants, err := s.grants.History(ctx, by, by.Person)
	if err != nil {
		return nil, err
	}
	requests, err := s.History(ctx, by, by.Person)
	if err != nil {
		return nil, err
	}
	catalogue := make([]Standing, len(types))
	for i, t := range types {
		standing := &catalogue[i]
		standing.Type = t
		for _, g := range grants {
			if g.TypeID == t.ID && g.Status == grant.Active {
				standing.Held = &g
				standing.Renewable = g.Renewable(by.Org, s.Now())
			} else if g.TypeID == t.ID && g.Status == grant.Suspended {
				standing.Suspended = &g
			}
		}
		for _, r := range slices.Backward(requests) { // the oldest first
			if r.TypeID != t.ID {
				continue
			}
			standing.Earlier = nil
			if r.Status == Pending {
				standing.Pending = &r
			} else if r.Status == Denied && r.Corrects == "" {
				standing.Earlier = &r
			}
		}
	}
	return catalogue, nil
}
