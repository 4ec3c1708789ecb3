package presentation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase forgets the claims that a person presented.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	_, err := tx.ExecContext(ctx, "UPDATE presented_credentials SET claims = '{}' WHERE person_id = ?", person)
	if err != nil {
		return fmt.Errorf("erase presented claims: %w", err)
	}
	return nil
}

// EraseAsked forgets the values, such as a name, that the checks of ended invitations asked for.
func (s *Service) EraseAsked(ctx context.Context, tx bun.Tx, invitations []id.Invitation) error {
	var checks []Check
	if err := tx.NewSelect().Model(&checks).Column("id", "query").Where("invitation_id IN (?)", bun.List(invitations)).Scan(ctx); err != nil {
		return fmt.Errorf("load the invitations' checks: %w", err)
	}
	for _, c := range checks {
		for _, wanted := range c.Query.Credentials {
			for i := range wanted.Claims {
				wanted.Claims[i].Values = nil
			}
		}
		if _, err := tx.NewUpdate().Model(&c).WherePK().Column("query").Exec(ctx); err != nil {
			return fmt.Errorf("erase the values in a query: %w", err)
		}
	}
	return nil
}
