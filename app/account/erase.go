package account

import (
	"context"

	"github.com/uptrace/bun"
)

// Erase leaves of a locked person only a disabled row with their ids, for grants and events to point at.
// They get a new did:key too, since the old one is in credentials that name them. The last admin is refused.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, by Actor, p Person, addresses []string) error {
	if err := s.Disable(ctx, tx, by, &p, true); err != nil {
		return err
	}
	blank, err := s.Mint(p.Org, Person{})
	if err != nil {
		return err
	}
	blank.ID, blank.Number, blank.CreatedAt, blank.DisabledAt, blank.ErasedAt = p.ID, p.Number, p.CreatedAt, p.DisabledAt, s.Now()
	if _, err := tx.NewUpdate().Model(&blank).WherePK().Exec(ctx); err != nil {
		return err
	}
	for _, table := range []string{"sessions", "api_tokens", "role_requests", "issuer_scopes", "identities"} {
		if _, err := tx.NewDelete().Table(table).Where("person_id = ?", p.ID).Exec(ctx); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ? OR (org_id = ? AND lower(email) IN (?))", p.ID, p.Org, bun.List(addresses))
	return err
}
