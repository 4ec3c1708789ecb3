package batch

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Send confirms a draft as it was checked at a revision, and returns before its rows are minted. With everyone it also
// invites those who hold the type or were invited before. Of two confirmations one gets a conflict with CodeSent.
func (s *Service) Send(ctx context.Context, by account.Actor, batch id.Batch, revision int, everyone bool) error {
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		b, err := lock(ctx, tx, by.Org.ID, batch)
		if err != nil {
			return err
		}
		if err := b.requireDraft(by); err != nil {
			return err
		}
		if b.State != Checked || b.Revision != revision {
			return errUnchecked
		}
		counts, err := s.count(ctx, tx, b.ID)
		if err != nil {
			return err
		}
		if left := b.Total - counts.Rejected - counts.Hidden; left == 0 || (left == counts.Known() && !everyone) {
			return fault.Conflict("There is nobody to send to: every row has a problem, or is skipped.")
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM batch_rejections WHERE batch_id = ? AND code IN (?, ?)", b.ID, AlreadyHolds, AlreadyMinted); err != nil {
			return fmt.Errorf("clear skipped rows: %w", err)
		}
		b.Plan.IncludeHolders, b.Plan.IncludeInvited = everyone, everyone
		_, err = s.start(ctx, tx, by, b)
		return err
	})
}

// start writes down the work of a batch that has been checked, and keeps its list and mapping if asked to.
func (s *Service) start(ctx context.Context, tx bun.Tx, by account.Actor, b Batch) (MappingID, error) {
	b.State = Pending
	b.Revision++
	b.CreatedAt = s.Now()
	if _, err := tx.NewUpdate().Model(&b).WherePK().Exec(ctx); err != nil {
		return "", fmt.Errorf("confirm batch: %w", err)
	}
	_, err := tx.ExecContext(ctx, `INSERT INTO batch_slices (batch_id, task, first_row, actor_id)
		SELECT ?0, ?1, first, ?2::uuid FROM (SELECT DISTINCT number / ?3 * ?3 AS first FROM recipient_rows WHERE list_id = ?4) starts ORDER BY first`,
		b.ID, mint, bun.NullZero(by.Person), chunkSize, b.ListID)
	if err != nil {
		return "", fmt.Errorf("store chunks: %w", err)
	}
	if err := s.keep(ctx, tx, by, b); err != nil {
		return "", err
	}
	if err := s.Events.Record(ctx, tx, by.Source(), b.event(Started)); err != nil {
		return "", err
	}
	if err := s.queue(ctx, tx, b); err != nil {
		return "", err
	}
	return s.saveMapping(ctx, tx, by, b)
}

// mint invites the rows of one chunk that the check passed.
func (s *Service) mint(ctx context.Context, tx bun.Tx, by account.Actor, b Batch, first int) error {
	// Two runs of one list take turns at each chunk, so that the second sees what the first has minted.
	if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(hashtext(?), ?)", b.ListID, first); err != nil {
		return fmt.Errorf("lock chunk of list: %w", err)
	}
	var rows []Row
	err := tx.NewSelect().Model(&rows).Where(`list_id = ?0 AND number BETWEEN ?1 AND ?2 AND number NOT IN
		(SELECT number FROM batch_rejections WHERE batch_id = ?3 AND number BETWEEN ?1 AND ?2)`, b.ListID, first, first+chunkSize-1, b.ID).Order("number").Scan(ctx)
	if err != nil {
		return fmt.Errorf("load the rows of a chunk: %w", err)
	}
	if len(rows) == 0 {
		return nil
	}
	l, err := loadList(ctx, tx, b.Org, b.ListID)
	if err != nil {
		return err
	}
	r, unfit := s.prepare(ctx, tx, by, b, l)
	if unfit != nil && fault.As(unfit) == nil {
		return unfit
	}
	var rejections []*Rejection
	sound := make([]recipient, 0, len(rows))
	for _, row := range rows {
		if unfit != nil { // the type or the profile has changed since the check
			rejections = append(rejections, b.reject(row, InvalidRow, Problem{Message: unfit.Error()}))
			continue
		}
		who, rejection := r.read(row)
		if rejection != nil {
			rejections = append(rejections, rejection)
		} else {
			sound = append(sound, who)
		}
	}
	sound, skipped, err := s.sift(ctx, tx, r, sound)
	if err != nil {
		return err
	}
	if err := insertRejections(ctx, tx, append(rejections, skipped...)); err != nil {
		return err
	}
	if len(sound) == 0 {
		return nil
	}
	return s.invite(ctx, tx, r, sound)
}

func (s *Service) invite(ctx context.Context, tx bun.Tx, r *recipe, recipients []recipient) error {
	offers := make([]offer.Offer, 0, len(recipients)) // never regrown, since items point into it
	items := make([]invitation.Item, len(recipients))
	for n, who := range recipients {
		items[n] = r.item(who)
		if r.Plan.makesOffers() {
			offers = append(offers, r.offer(who))
			items[n].Offer = &offers[n]
		}
	}
	if err := s.offers.Insert(ctx, tx, r.by.Source(), offers); err != nil {
		return err
	}
	_, err := s.invitations.Mint(ctx, tx, r.by.Source(), items, r.terms())
	return err
}
