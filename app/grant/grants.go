package grant

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Grant returns a grant to staff who may read its type.
func (s *Service) Grant(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	if err != nil {
		return g, err
	}
	return g, g.Type.RequireReader(by)
}

// Several is Grant for any number, each once.
func (s *Service) Several(ctx context.Context, by account.Actor, ids []id.Grant) ([]Grant, error) {
	if len(ids) > MaxAtOnce {
		return nil, errTooMany(len(ids))
	}
	grants, err := s.LoadAll(ctx, s.DB, by.Org.ID, slice.Distinct(ids))
	if err != nil {
		return nil, err
	}
	for _, g := range grants {
		if err := g.Type.RequireReader(by); err != nil {
			return nil, err
		}
	}
	return grants, nil
}

// MyGrant returns one of the actor's own grants.
func (s *Service) MyGrant(ctx context.Context, by account.Actor, grant id.Grant) (Grant, error) {
	g, err := s.LoadGrant(ctx, s.DB, by.Org.ID, grant)
	if err != nil {
		return Grant{}, err
	}
	if g.PersonID != by.Person {
		return Grant{}, errMissing
	}
	return g, nil
}

// History returns every grant a person has had, the newest first, to them or to staff.
// Of a type outside an issuer's scopes they see that it was held, but not its claims, its number, or why it was revoked or suspended.
func (s *Service) History(ctx context.Context, by account.Actor, person id.Person) ([]Grant, error) {
	if _, err := s.accounts.Person(ctx, by, person); err != nil {
		return nil, err
	}
	grants, err := s.load(ctx, s.DB, "g.person_id = ?", person)
	if err != nil {
		return nil, err
	}
	for i := range grants {
		g := &grants[i]
		if person != by.Person && !by.MayRead(g.TypeID) {
			g.Claims, g.Number = nil, ""
			g.RevocationReason, g.SuspensionReason = "", ""
		}
	}
	return grants, nil
}
