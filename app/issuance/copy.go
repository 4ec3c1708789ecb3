package issuance

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/db"
)

// CopyID names an issued credential. It is the wallet's notification_id.
type CopyID = id.Of[Copy]

// Copy is one signed copy of a grant, in one wallet.
type Copy struct {
	bun.BaseModel `bun:"table:issued_credentials,alias:copy"`

	ID           CopyID            `bun:"id,pk"`
	Offer        id.Offer          `bun:"offer_id"`
	Grant        id.Grant          `bun:"grant_id"`
	Format       format.Format     `bun:"format"`
	List         statuslist.ListID `bun:"status_list_id"`
	Index        int               `bun:"status_index"`
	NonceHash    []byte            `bun:"nonce_hash"`
	AttemptHash  []byte            `bun:"attempt_hash"`
	Notification Notification      `bun:"notification,nullzero"`
	IssuedAt     time.Time         `bun:"issued_at"`
}

// Copies lists the signed copies of a grant, the newest first. The caller has authorised it.
func (s *Service) Copies(ctx context.Context, grant id.Grant) ([]Copy, error) {
	var copies []Copy
	err := s.DB.NewSelect().Model(&copies).Where("grant_id = ? AND offer_id IN (SELECT id FROM offers WHERE grant_id = ?0)", grant).
		Order("issued_at DESC").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list the grant's copies: %w", err)
	}
	return copies, nil
}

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
	if err != nil {
		return nil, fmt.Errorf("list the offers' copies: %w", err)
	}
	for _, c := range copies {
		entries[c.Offer] = s.statusLists.URL(org, c.List) + "#" + strconv.Itoa(c.Index)
	}
	return entries, nil
}

// LatestCopyRevoked reports whether the newest copy of the grant, or of one that it renewed, reads as revoked. Without a copy it is false.
func LatestCopyRevoked(ctx context.Context, q bun.IDB, g grant.Grant) (revoked bool, err error) {
	err = q.QueryRowContext(ctx, `SELECT e.revoked FROM offers o JOIN issued_credentials c ON c.offer_id = o.id
		JOIN status_entries e ON e.list_id = c.status_list_id AND e.index = c.status_index
		WHERE o.grant_id IN (?, ?) ORDER BY c.issued_at DESC LIMIT 1`, g.ID, bun.NullZero(g.Renews)).Scan(&revoked)
	if err != nil && !db.IsMissing(err) {
		return false, fmt.Errorf("read the status of the latest copy: %w", err)
	}
	return revoked, nil
}
