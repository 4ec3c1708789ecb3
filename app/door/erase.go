package door

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase deletes the credentials and details of a person whom the caller has locked. Providers and phones are told by jobs.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, source event.Source, person id.Person) error {
	held, err := loadHeld(ctx, tx, person)
	if err != nil {
		return err
	}
	for _, c := range held {
		if err := s.remove(ctx, tx, source, c); err != nil {
			return err
		}
	}
	_, err = tx.NewDelete().Model(&Details{PersonID: person}).WherePK().Exec(ctx)
	if err != nil {
		return fmt.Errorf("erase access details: %w", err)
	}
	return nil
}
