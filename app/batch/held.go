package batch

import (
	"context"
	"fmt"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Held lists the grants that a batch's offers have made, by name, and counts the offers that still wait.
func (s *Service) Held(ctx context.Context, by account.Actor, b Batch) (grants []id.Grant, waiting int, err error) {
	if err := b.RequireIssuer(by); err != nil {
		return nil, 0, err
	}
	const ofBatch = "id IN (SELECT offer_id FROM invitations WHERE batch_id = ?)"
	err = s.DB.NewRaw("SELECT id FROM grants WHERE id IN (SELECT grant_id FROM offers WHERE "+ofBatch+") ORDER BY holder_name, id", b.ID).Scan(ctx, &grants)
	if err != nil {
		return nil, 0, fmt.Errorf("list the batch's grants: %w", err)
	}
	if err := s.DB.NewRaw("SELECT count(*) FROM offers WHERE grant_id IS NULL AND "+ofBatch, b.ID).Scan(ctx, &waiting); err != nil {
		return nil, 0, fmt.Errorf("count the batch's unaccepted offers: %w", err)
	}
	return grants, waiting, nil
}
