package issuance

import (
	"context"
	"strconv"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// StatusEntries names the status list entry of each offer's latest signed copy: the list's URL, "#" and the index.
func (s *Service) StatusEntries(ctx context.Context, org account.Org, offers []offer.Offer) (map[id.Offer]string, error) {
	var collected []id.Offer
	for _, o := range offers {
		if !o.CollectedAt.IsZero() {
			collected = append(collected, o.ID)
		}
	}
	entries := map[id.Offer]string{}
	if len(collected) == 0 {
		return entries, nil
	}
	var copies []Copy
	err := s.DB.NewSelect().Model(&copies).Where("offer_id IN (?)", bun.List(collected)).Order("issued_at").Scan(ctx)
	for _, c := range copies {
		entries[c.Offer] = s.statusLists.URL(org, c.List) + "#" + strconv.Itoa(c.Index)
	}
	return entries, err
}
