package grant

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase empties and revokes every grant of a person whom the caller has locked. Their dates stay.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, by account.Actor, person id.Person) error {
	var unrevoked []id.Grant
	err := tx.NewRaw(`WITH emptied AS (
			UPDATE grants SET holder_name = '', awarded_by = '', number = '', claims = '{}', revocation_reason = '', suspension_reason = ''
			WHERE person_id = ? RETURNING id, status, granted_at)
		SELECT id FROM emptied WHERE status <> 'revoked' ORDER BY granted_at DESC`, person).Scan(ctx, &unrevoked)
	if err != nil {
		return fmt.Errorf("empty the grants: %w", err)
	}
	return s.RevokeIn(ctx, tx, by, unrevoked, Act{})
}
