package webhook

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
)

// EraseAbout is Erase, and drops the deliveries about refs too. News of an access credential that has yet
// to arrive is spared: it names nobody, and without it a door system would keep a PIN that has been deleted.
func (s *Service) EraseAbout(ctx context.Context, tx bun.Tx, person id.Person, refs []string) error {
	_, err := tx.ExecContext(ctx,
		"UPDATE webhook_deliveries SET person_id = NULL WHERE person_id = ? AND event = ? AND state <> 'delivered'",
		person, AccessCredential)
	if err != nil {
		return fmt.Errorf("detach unsent access notices: %w", err)
	}
	if _, err := tx.ExecContext(ctx, "DELETE FROM webhook_deliveries WHERE ref IN (?)", bun.List(refs)); err != nil {
		return fmt.Errorf("delete deliveries by ref: %w", err)
	}
	return s.Erase(ctx, tx, person)
}

// Erase drops every delivery about a person, sent or not, with what the receivers answered.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	_, err := tx.ExecContext(ctx, "DELETE FROM webhook_deliveries WHERE person_id = ?", person)
	if err != nil {
		return fmt.Errorf("delete the person's deliveries: %w", err)
	}
	return nil
}
