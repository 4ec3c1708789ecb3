package importer

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/db"
)

// Among narrows people, as p, to those who were in an import.
func Among(which ID) paging.Narrow {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("p.id IN (SELECT unnest(people) FROM import_steps WHERE import_id = ?)", which)
	}
}

// Reach counts the people of an import who have an address and hold something.
func (s *Service) Reach(ctx context.Context, by account.Actor, which ID) (int, error) {
	if _, err := s.Get(ctx, by, which); err != nil {
		return 0, err
	}
	holding := s.DB.NewSelect().TableExpr("grants g").Where("g.person_id = p.id").Apply(grant.CountingAt(s.Now()))
	n, err := s.DB.NewSelect().TableExpr("people p").Apply(Among(which)).Where("p.email IS NOT NULL AND p.disabled_at IS NULL AND EXISTS (?)", holding).Count(ctx)
	if err != nil {
		return 0, fmt.Errorf("count an import's holders: %w", err)
	}
	return int(n), nil
}

// Invite has the job mail everyone in an import a link to each credential that they have yet to collect.
func (s *Service) Invite(ctx context.Context, by account.Actor, which ID) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		i, err := lock(ctx, tx, by.Org.ID, which)
		if err != nil {
			return err
		}
		asked, err := db.Changed(tx.ExecContext(ctx, "UPDATE import_steps SET invite_by = ? WHERE import_id = ?", by.Person, i.ID))
		if err != nil {
			return fmt.Errorf("mark an import's people for inviting: %w", err)
		}
		if !asked || i.State == Running {
			return fault.Conflict("This import has nobody to invite. Choose people from their list instead.")
		}
		if err := s.Events.Record(ctx, tx, by.Source(), i.event(Invited)); err != nil {
			return err
		}
		return s.Jobs.Add(ctx, tx, workArgs{}, nil)
	})
}

func (s *Service) inviteAll(ctx context.Context) error {
	for {
		found, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) { return s.inviteStep(ctx, tx) })
		if err != nil {
			return err
		}
		if !found {
			return nil
		}
	}
}

func (s *Service) inviteStep(ctx context.Context, tx bun.Tx) (found bool, err error) {
	var st stepRecord
	err = tx.NewSelect().Model(&st).Where("invite_by IS NOT NULL").Limit(1).For("UPDATE SKIP LOCKED").Scan(ctx)
	if db.IsMissing(err) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("find people to invite: %w", err)
	}
	if _, err := tx.NewUpdate().Model(&st).Set("invite_by = NULL").WherePK().Exec(ctx); err != nil {
		return false, fmt.Errorf("mark people as invited: %w", err)
	}
	var org account.Org
	if err := tx.NewSelect().Model(&org).Where("id = (SELECT org_id FROM imports WHERE id = ?)", st.Import).Scan(ctx); err != nil {
		return false, fmt.Errorf("load an import's organisation: %w", err)
	}
	by := account.System(org) // it was authorised when it was asked for
	by.Person = st.InviteBy
	_, err = s.invitations.InviteHolders(ctx, tx, by, st.People)
	return true, err
}
