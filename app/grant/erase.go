package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase empties and revokes every grant of a person whom the caller has locked.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, by account.Actor, person id.Person) error {
	var unrevoked []id.Grant
	err := tx.NewRaw(`WITH emptied AS (
			UPDATE grants SET claims = '{}', revocation_reason = '' WHERE person_id = ? RETURNING id, status, granted_at)
		SELECT id FROM emptied WHERE status <> 'revoked' ORDER BY granted_at DESC`, person).Scan(ctx, &unrevoked)
	if err != nil {
		return fmt.Errorf("empty the grants: %w", err)
	}
	for _, grant := range unrevoked {
		// The only conflict is a grant that has just ended with its renewal.
		_, err := s.RevokeIn(ctx, tx, by, grant, "", false)
		if err != nil && !fault.Is(err, fault.KindConflict) {
			return err
		}
	}
	return nil
}
