package importer

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/db"
)

// passing are the events that happen to a record without anyone acting on it.
var passing = []event.Type{grant.HasExpired, grant.Reminded}

// requireUntouched refuses an import that can no longer be withdrawn.
func (s *Service) requireUntouched(ctx context.Context, q bun.IDB, i Import) error {
	switch {
	case i.State != Done && i.State != Stopped:
		return fault.Conflict("Only an import that has run can be withdrawn.")
	case i.CompletedAt.Before(s.Now().AddDate(0, 0, -NoteDays)):
		return fault.Conflict("An import can be withdrawn for %d days, and this one is older.", NoteDays)
	}
	var acted event.Type
	// Anything that was done to its people, grants, teams or types counts, but for what imports did that have been withdrawn since.
	// A step that one of its holders has taken may rest on its grants.
	err := q.QueryRowContext(ctx, `WITH step AS (SELECT * FROM import_steps WHERE import_id = ?0),
			since AS (SELECT * FROM events e WHERE org_id = ?1 AND at >= ?2 AND type NOT IN (?3)
				AND id > (SELECT id FROM events WHERE subject_id = ?0 AND type = ?4)
				AND NOT EXISTS (SELECT FROM imports WHERE org_id = ?1 AND (id = ?0 OR state = 'withdrawn') AND id::text = e.correlation_id))
		SELECT type FROM since WHERE person_id IN (SELECT unnest(new_people) FROM step)
		UNION ALL SELECT type FROM since WHERE subject_id IN (SELECT unnest(new_grants || new_teams) FROM step)
		UNION ALL SELECT type FROM since WHERE type_id IN (SELECT unnest(new_types) FROM step)
		UNION ALL SELECT type FROM since WHERE type = ?5 AND person_id IN (SELECT person_id FROM import_edits WHERE import_id = ?0)
		UNION ALL SELECT since.type FROM since JOIN grants g ON g.person_id = since.person_id AND (g.type_id = since.type_id OR since.type = ?6)
			WHERE g.id IN (SELECT unnest(new_grants) FROM step)
		UNION ALL SELECT ?7 FROM import_steps other JOIN imports ON id = import_id
			WHERE org_id = ?1 AND id <> ?0 AND state <> 'withdrawn' AND EXISTS (SELECT FROM step WHERE step.new_teams && other.joined_teams)
		UNION ALL SELECT ?8 FROM step WHERE invite_by IS NOT NULL
		LIMIT 1`, i.ID, i.Org, i.CreatedAt, bun.List(passing), Started, account.PersonUpdated, workflow.StepClaimed, team.MemberAdded, Invited).Scan(&acted)
	if db.IsMissing(err) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("look for acts on an import's records: %w", err)
	}
	return fault.Conflict("This import cannot be withdrawn, because its records have been acted on since (%s). Correct or revoke them one by one.", acted.Label())
}

// Withdrawable returns why an import cannot be withdrawn, or nil.
func (s *Service) Withdrawable(ctx context.Context, by account.Actor, which ID) error {
	i, err := s.Get(ctx, by, which)
	if err != nil {
		return err
	}
	return s.requireUntouched(ctx, s.DB, i)
}

// Withdraw undoes the whole of an import, in one transaction, unless someone has acted on its records.
func (s *Service) Withdraw(ctx context.Context, by account.Actor, which ID) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	ctx = event.WithCorrelation(ctx, string(which))
	err := db.Do(ctx, s.DB, func(tx bun.Tx) error {
		i, err := lock(ctx, tx, by.Org.ID, which)
		if err != nil {
			return err
		}
		running, err := tx.NewSelect().Model((*Import)(nil)).Where("org_id = ? AND state = ?", i.Org, Running).Exists(ctx)
		if err != nil {
			return fmt.Errorf("look for a running import: %w", err)
		}
		if running {
			return errAnotherRuns
		}
		_, err = tx.ExecContext(ctx, `SELECT FROM people WHERE id IN (SELECT unnest(people) FROM import_steps WHERE import_id = ?0) ORDER BY id FOR NO KEY UPDATE;
			SELECT FROM teams WHERE id IN (SELECT unnest(new_teams) FROM import_steps WHERE import_id = ?0) FOR UPDATE`, i.ID)
		if err != nil {
			return fmt.Errorf("lock an import's people and teams: %w", err)
		}
		if err := s.requireUntouched(ctx, tx, i); err != nil {
			return err
		}
		if err := s.undo(ctx, tx, by, i); err != nil {
			return err
		}
		return s.finish(ctx, tx, by, &i, Withdrawn, WasWithdrawn)
	})
	if db.IsForeignKey(err) || fault.HasCode(err, grant.InUse) {
		return fault.Conflict("This import cannot be withdrawn, because something now refers to its credentials or types.")
	}
	return err
}

// undo takes the steps from the last to the first, so that a type or a team goes after all that used it.
func (s *Service) undo(ctx context.Context, tx bun.Tx, by account.Actor, i Import) error {
	for {
		var st stepRecord
		err := tx.NewRaw("DELETE FROM import_steps WHERE import_id = ?0 AND number = (SELECT max(number) FROM import_steps WHERE import_id = ?0) RETURNING *", i.ID).Scan(ctx, &st)
		if db.IsMissing(err) {
			return s.putBack(ctx, tx, by, i)
		}
		if err != nil {
			return fmt.Errorf("take an import's step: %w", err)
		}
		if err := s.undoStep(ctx, tx, by, st); err != nil {
			return err
		}
	}
}

func (s *Service) undoStep(ctx context.Context, tx bun.Tx, by account.Actor, st stepRecord) error {
	if err := s.grants.Withdraw(ctx, tx, by.Source(), st.NewGrants); err != nil {
		return err
	}
	if err := team.Unenrol(ctx, tx, st.Joiners, st.JoinedTeams); err != nil {
		return err
	}
	if err := s.accounts.Blank(ctx, tx, st.NewPeople); err != nil {
		return err
	}
	for _, t := range st.NewTeams {
		if err := s.teams.Remove(ctx, tx, by.Source(), t); err != nil {
			return err
		}
	}
	for _, made := range st.NewTypes {
		t, err := grant.LoadType(ctx, tx, by.Org.ID, made)
		if err != nil {
			return err
		}
		if err := s.grants.RemoveType(ctx, tx, by, t.Value); err != nil {
			return err
		}
	}
	return nil
}

// putBack gives people the details that they had, and drops the notes, which name those who are now gone.
func (s *Service) putBack(ctx context.Context, tx bun.Tx, by account.Actor, i Import) error {
	var edits []struct {
		PersonID id.Person
		account.Details
	}
	err := tx.NewRaw(`WITH notes AS (DELETE FROM import_notes WHERE import_id = ?0)
		DELETE FROM import_edits WHERE import_id = ?0 RETURNING person_id, name, email, external_id`, i.ID).Scan(ctx, &edits)
	if err != nil {
		return fmt.Errorf("take people's earlier details: %w", err)
	}
	for _, e := range edits {
		p, err := account.LoadPerson(ctx, tx, i.Org, e.PersonID)
		if err != nil {
			return err
		}
		if err := s.accounts.PutBack(ctx, tx, by.Source(), p, e.Details); err != nil {
			return err
		}
	}
	return nil
}
