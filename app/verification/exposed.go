package verification

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/credential"
)

// HasPage tells staff whether a grant's holder has turned its public page on, without giving its link.
func (s *Service) HasPage(ctx context.Context, by account.Actor, g credential.Grant) (bool, error) {
	if err := g.Type.RequireReader(by); err != nil {
		return false, err
	}
	return s.DB.NewSelect().Model((*Page)(nil)).Where("grant_id = ? AND org_id = ?", g.ID, by.Org.ID).Exists(ctx)
}
