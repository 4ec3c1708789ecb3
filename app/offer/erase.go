package offer

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase empties offers that the caller has locked, and silently revokes those that still wait. One with a grant ends with that grant.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, by account.Actor, offers []id.Offer) error {
	var waiting []Offer
	err := tx.NewRaw(`WITH emptied AS (
			UPDATE offers SET email = NULL, recipient_name = '', known_name = '', awarded_by = '', number = '',
				claims = '{}', credential_names = '{}', internal_id = NULL, subject_did = NULL,
				tx_code_mac = NULL, revocation_reason = '', search = '', updated_at = ? WHERE id IN (?) RETURNING *)
		SELECT id, person_id, type_id FROM emptied WHERE status = 'ready_to_claim' AND grant_id IS NULL`, s.Now(), bun.List(offers)).Scan(ctx, &waiting)
	if err != nil {
		return fmt.Errorf("empty the offers: %w", err)
	}
	return s.withdraw(ctx, tx, by, waiting, "")
}
