package presentation

import (
	"context"

	"github.com/laurel-portal/laurel/app/id"
)

// OfInvitation returns a check to the holder of the invitation that started it.
func (s *Service) OfInvitation(ctx context.Context, invitation id.Invitation, check CheckID) (Check, error) {
	return s.one(ctx, s.DB.NewSelect().Where("c.id = ? AND c.invitation_id = ?", check, invitation))
}
