package invitation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Choice picks some of a batch's invitations.
type Choice string

const (
	Unclaimed  Choice = "unclaimed"  // sent and not yet used, the expired ones included: those to remind
	Unsent     Choice = "failed"     // those to try again
	Unfinished Choice = "unfinished" // all that are neither used nor cancelled: the rest, to cancel
)

var choices = map[Choice]string{
	Unclaimed:  "status IN ('DELIVERED', 'OPENED', 'IN_PROGRESS', 'EXPIRED')",
	Unsent:     "status = 'FAILED'",
	Unfinished: "status NOT IN ('CLAIMED', 'EXHAUSTED', 'REVOKED')",
}

// Choose lists, in order, the ids of a batch's invitations that a choice picks. The caller has authorised it.
func (s *Service) Choose(ctx context.Context, q bun.IDB, batch id.Batch, choice Choice) (chosen []id.Invitation, err error) {
	err = q.NewSelect().Table("invitations").Column("id").Where("batch_id = ? AND replaced_by IS NULL AND NOT withdrawn", batch).
		Where("outcome_id IS NULL OR max_redemptions IS NOT NULL").Where(cmp.Or(choices[choice], "false")).Order("id").Scan(ctx, &chosen)
	if err != nil {
		return chosen, fmt.Errorf("choose the batch's invitations: %w", err)
	}
	return chosen, nil
}

// locked is an invitation whose row is locked, as is that of any offer.
type locked struct {
	Invitation
	offer *offer.Offer
}

// lockAll locks invitations of an organisation, their offers first.
func (s *Service) lockAll(ctx context.Context, tx bun.Tx, org id.Org, invitations ...id.Invitation) ([]locked, error) {
	var offers []offer.Offer
	err := tx.NewSelect().Model(&offers).Relation("Org").Relation("Type").Relation("Profile").
		Where("offer.id IN (SELECT offer_id FROM invitations WHERE org_id = ? AND id IN (?))", org, bun.List(invitations)).
		Order("offer.id").For("NO KEY UPDATE OF offer").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("lock the invitations' offers: %w", err)
	}
	now := s.Now()
	byID := make(map[id.Offer]*offer.Offer, len(offers))
	for n := range offers {
		o := &offers[n]
		byID[o.ID] = o
		if o.Open() == nil && !o.ExpiresAt.IsZero() && !now.Before(o.ExpiresAt) {
			o.Status = offer.Expired
		}
	}
	var rows []Invitation
	err = tx.NewSelect().Model(&rows).Where("org_id = ? AND id IN (?)", org, bun.List(invitations)).Order("id").For("NO KEY UPDATE").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("lock invitations: %w", err)
	}
	return slice.Map(rows, func(i Invitation) locked {
		i.applyExpiry(now)
		return locked{Invitation: i, offer: byID[i.OfferID]}
	}), nil
}

// CancelAll revokes those of the invitations that are live, and keeps the expired and failed ones from
// being renewed. It returns how many it changed. The caller has authorised it; give it a few thousand at a time.
func (s *Service) CancelAll(ctx context.Context, tx bun.Tx, source event.Source, invitations []id.Invitation, reason string) (cancelled int, err error) {
	for chunk := range slices.Chunk(invitations, insertChunk) {
		_, err := tx.ExecContext(ctx, `SELECT FROM offers WHERE id IN (SELECT offer_id FROM invitations WHERE org_id = ? AND id IN (?))
			ORDER BY id FOR NO KEY UPDATE`, source.Org, bun.List(chunk))
		if err != nil {
			return 0, fmt.Errorf("lock the invitations' offers: %w", err)
		}
		var rows []Invitation
		err = tx.NewRaw(`UPDATE invitations SET withdrawn = true WHERE org_id = ? AND id IN (?) AND NOT withdrawn AND `+choices[Unfinished]+`
			RETURNING id, offer_id, type_id, status, expires_at`, source.Org, bun.List(chunk)).Scan(ctx, &rows)
		if err != nil {
			return 0, fmt.Errorf("withdraw invitations: %w", err)
		}
		if len(rows) == 0 {
			continue
		}
		var ended []event.Event // of those that are not live, which end passes over
		for _, i := range rows {
			i.applyExpiry(s.Now())
			if !i.Status.Live() {
				ended = append(ended, i.noted(WasRevoked, "", Reason(reason)))
			}
		}
		if err := s.Events.Record(ctx, tx, source, ended...); err != nil {
			return 0, err
		}
		if err := s.end(ctx, tx, source, Reason(reason), "id IN (?)", bun.List(idsOf(rows))); err != nil {
			return 0, err
		}
		cancelled += len(rows)
	}
	return cancelled, nil
}
