package grant

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Erase empties and revokes every grant of a person whom the caller has locked.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, by account.Actor, person id.Person) error {
	var standing []id.Grant
	err := tx.NewRaw(`WITH emptied AS (UPDATE grants SET claims = '{}', revocation_reason = '' WHERE person_id = ? RETURNING id, status, granted_at)
		SELECT id FROM emptied WHERE status <> 'revoked' ORDER BY granted_at DESC`, person).Scan(ctx, &standing)
	if err != nil {
		return err
	}
	for _, grant := range standing {
		// The only conflict is a grant that has just ended with its renewal.
		if _, err := s.RevokeIn(ctx, tx, by, grant, "", false); err != nil && !fault.Is(err, fault.KindConflict) {
			return err
		}
	}
	return nil
}
