package batch

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// Sources returns the kept lists that the actor may read, the newest first.
func (s *Service) Sources(ctx context.Context, by account.Actor, w paging.Window) (paging.List[List], error) {
	var lists []List
	query := selectLists(s.DB, by.Org.ID).Model(&lists).Where("l.name IS NOT NULL").Apply(visible(by, "l")).Order("l.created_at DESC", "l.id DESC")
	return paging.Page(ctx, query, &lists, w)
}

// Source returns a list, kept or not yet cleaned away, to staff who may read the type that it was uploaded for.
func (s *Service) Source(ctx context.Context, by account.Actor, list ListID) (l List, err error) {
	err = selectLists(s.DB, by.Org.ID).Model(&l).Where("l.id = ?", list).Apply(visible(by, "l")).Scan(ctx)
	return l, fault.IfMissing(err, "There is no such source.")
}

// SourceRows returns a page of a list's rows.
func (s *Service) SourceRows(ctx context.Context, by account.Actor, list ListID, w paging.Window) (paging.List[Row], error) {
	if _, err := s.Source(ctx, by, list); err != nil {
		return paging.List[Row]{}, err
	}
	var rows []Row
	return paging.Page(ctx, s.DB.NewSelect().Model(&rows).Where("list_id = ?", list).Order("number"), &rows, w)
}

// DeleteSource deletes a list, and the drafts that use it. Batches that were sent from it stay.
func (s *Service) DeleteSource(ctx context.Context, by account.Actor, list ListID) error {
	if err := by.Require(account.Issuer); err != nil {
		return err
	}
	l, err := s.Source(ctx, by, list)
	if err != nil {
		return err
	}
	if !by.MayIssue(l.TypeID) && l.CreatedBy != by.Person {
		return fault.Forbidden("This list is not for a credential type that you handle.")
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		// The lock waits for a batch that is just being made from the list.
		if _, err := tx.ExecContext(ctx, "SELECT FROM recipient_lists WHERE id = ? FOR UPDATE", list); err != nil {
			return fmt.Errorf("lock recipient list: %w", err)
		}
		if _, err := tx.ExecContext(ctx, "DELETE FROM batches WHERE list_id = ? AND state NOT IN (?)", list, bun.List(States)); err != nil {
			return fmt.Errorf("delete the drafts of a list: %w", err)
		}
		inUse, err := tx.NewSelect().Table("batch_slices").Where("task = ? AND batch_id IN (SELECT id FROM batches WHERE list_id = ?)", mint, list).Exists(ctx)
		if err != nil {
			return fmt.Errorf("look for chunks of a list: %w", err)
		}
		if inUse {
			return fault.Conflict("A batch is still being made from this list. Wait for it, or cancel it.")
		}
		if err := deleteLists(ctx, tx, "l.id = ?", list); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: SourceDeleted, Subject: string(list), CredentialType: l.TypeID})
	})
}

// keep makes a list a source, if it is given a name. Either way the file itself is no longer needed.
func (s *Service) keep(ctx context.Context, tx bun.Tx, by account.Actor, b Batch) error {
	_, err := tx.ExecContext(ctx, "UPDATE recipient_lists SET content = NULL, name = coalesce(nullif(?, ''), name) WHERE id = ?", b.Plan.KeepAs, b.ListID)
	if err != nil {
		return fmt.Errorf("keep recipient list: %w", err)
	}
	if b.Plan.KeepAs == "" {
		return nil
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: SourceKept, Subject: string(b.ListID), CredentialType: b.TypeID})
}
