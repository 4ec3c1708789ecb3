package offer

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// ProfilesOf returns the profile under which each grant was issued, which is its offer's.
func (s *Service) ProfilesOf(ctx context.Context, org id.Org, grants ...grant.Grant) (map[id.Grant]account.Profile, error) {
	profiles := map[id.Grant]account.Profile{}
	if len(grants) == 0 {
		return profiles, nil
	}
	var offers []Offer
	ids := slice.Map(grants, func(g grant.Grant) id.Grant { return g.ID })
	err := s.DB.NewSelect().Model(&offers).Column("offer.grant_id").Relation("Profile").
		Where("offer.org_id = ? AND offer.grant_id IN (?)", org, bun.List(ids)).Order("offer.created_at").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the grants' profiles: %w", err)
	}
	for _, o := range offers {
		profiles[o.GrantID] = o.Profile
	}
	return profiles, nil
}

// profileOf is the profile of a grant's latest offer, or else the default one.
func profileOf(ctx context.Context, tx bun.Tx, g grant.Grant) (account.Profile, error) {
	var profile id.Profile
	err := tx.QueryRowContext(ctx, "SELECT profile_id FROM offers WHERE grant_id = ? ORDER BY created_at DESC LIMIT 1", g.ID).Scan(&profile)
	if err != nil && !db.IsMissing(err) {
		return account.Profile{}, fmt.Errorf("find the grant's profile: %w", err)
	}
	return account.LoadProfile(ctx, tx, g.Org, profile)
}
