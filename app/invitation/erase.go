package invitation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase cancels invitations and removes all that they say of their recipient. The rows stay, so that batches still add up.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, source event.Source, invitations []id.Invitation) error {
	if _, err := s.CancelAll(ctx, tx, source, invitations, ""); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `WITH checks AS (DELETE FROM identity_checks WHERE invitation_id IN (?0))
		UPDATE invitations SET withdrawn = true, email = NULL, recipient_name = '', addresses = NULL, channels = NULL, channel_index = 0,
			context = NULL, details = details - 'claims' - 'facts' - 'query', wording = NULL, sealed_token = NULL, failure_reason = NULL, source_item_id = NULL,
			origin_kind = NULL, origin_id = NULL, target_id = CASE WHEN scope IN (?1) THEN target_id ELSE 'erased' END
		WHERE id IN (?0)`, bun.List(invitations), bun.List([]Scope{ScopeOffer, ScopeType}))
	if err != nil {
		return fmt.Errorf("empty the invitations: %w", err)
	}
	return nil
}
