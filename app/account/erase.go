package account

import (
	"context"
	"fmt"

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
	blank.ID = p.ID
	blank.Number = p.Number
	blank.CreatedAt = p.CreatedAt
	blank.DisabledAt = p.DisabledAt
	blank.ErasedAt = s.Now()
	if _, err := tx.NewUpdate().Model(&blank).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("erase person: %w", err)
	}
	for _, table := range []string{"sessions", "api_tokens", "role_requests", "issuer_scopes", "identities", "former_addresses"} {
		if _, err := tx.NewDelete().Table(table).Where("person_id = ?", p.ID).Exec(ctx); err != nil {
			return fmt.Errorf("erase %s: %w", table, err)
		}
	}
	_, err = tx.ExecContext(ctx, "DELETE FROM account_links WHERE person_id = ? OR (org_id = ? AND lower(email) IN (?))", p.ID, p.Org, bun.List(addresses))
	if err != nil {
		return fmt.Errorf("erase links: %w", err)
	}
	return nil
}
