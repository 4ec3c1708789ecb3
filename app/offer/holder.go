package offer

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/id"
)

// WaiveTxCode drops the transaction code of an offer that the signed-in actor has already accepted, which took that code.
// They could otherwise never get their own credential into a wallet once they had forgotten it.
func (s *Service) WaiveTxCode(ctx context.Context, by account.Actor, grant id.Grant) error {
	_, err := s.DB.ExecContext(ctx, `UPDATE offers SET tx_code_mac = NULL, tx_code_failures = 0
		WHERE grant_id = ? AND person_id = ? AND status = ? AND tx_code_mac IS NOT NULL`, grant, by.Person, Claimed)
	return err
}
