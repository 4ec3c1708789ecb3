package invitation

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// MaxDownload is how many links one download hands over. The rest wait for the next.
const MaxDownload = 10_000

// Holding narrows the out-of-band links that wait. Left empty, it is all that the actor may have.
type Holding struct {
	Batch      id.Batch
	Invitation id.Invitation
}

// waiting selects the sealed links that the actor may have: of their types, and never one for themselves.
func (s *Service) waiting(q bun.IDB, by account.Actor, h Holding, into *[]Invitation) *bun.SelectQuery {
	query := q.NewSelect().Model(into).
		Where("i.org_id = ? AND i.delivery_state = 'PENDING' AND i.sealed_token IS NOT NULL AND i.expires_at > ?", by.Org.ID, s.Now()).
		Apply(Filter{Batch: h.Batch}.apply(s.Now()))
	if h.Invitation != "" {
		query.Where("i.id = ?", h.Invitation)
	}
	if !by.Operator {
		query.Where("i.action <> ?", FoundOrganisation)
	}
	switch {
	case by.Holds(account.Admin):
	case !by.Holds(account.Issuer) || len(by.Scopes) == 0:
		query.Where("false")
	default:
		query.Where("i.type_id IN (?)", bun.List(by.Scopes)).Where(`i.action <> ?0 OR (lower(i.email) IS DISTINCT FROM lower(?1)
			AND NOT EXISTS (SELECT FROM offers WHERE id = i.offer_id AND (person_id = ?2 OR lower(email) = lower(?1))))`, ReceiveOffer, by.Email, by.Person)
	}
	return query
}

// CountHeld says how many links Download would hand over, were there no limit.
func (s *Service) CountHeld(ctx context.Context, by account.Actor, h Holding) (int, error) {
	n, err := s.waiting(s.DB, by, h, new([]Invitation)).Count(ctx)
	if err != nil {
		return int(n), fmt.Errorf("count the held links: %w", err)
	}
	return int(n), nil
}

// Download unseals out-of-band links, once: afterwards only their hashes remain.
func (s *Service) Download(ctx context.Context, by account.Actor, h Holding) ([]Minted, error) {
	if err := by.Require(account.Issuer); err != nil {
		return nil, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) ([]Minted, error) {
		var rows []Invitation
		err := s.waiting(tx, by, h, &rows).Apply(withLabel).Order("i.id").Limit(MaxDownload).For("NO KEY UPDATE OF i").Scan(ctx)
		if err != nil {
			return nil, fmt.Errorf("lock the held links: %w", err)
		}
		minted := make([]Minted, len(rows))
		for n, i := range rows {
			minted[n], err = s.unseal(i)
			if err != nil {
				return nil, err
			}
		}
		for chunk := range slices.Chunk(idsOf(rows), insertChunk) {
			if err := s.markSent(ctx, tx, by.Source(), OutOfBand, Sent, chunk); err != nil {
				return nil, err
			}
		}
		return minted, nil
	})
}
