package importer

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/team"
)

// Events of this package. Their subject is the import.
var (
	Started      = event.Define("import.started", "Import started")
	Completed    = event.Define("import.completed", "Import finished")
	WasStopped   = event.Define("import.failed", "Import stopped")
	WasWithdrawn = event.Define("import.withdrawn", "Import withdrawn")
	Invited      = event.Define("import.invited", "People of an import invited")
)

const (
	// DraftDays is how long a draft lasts.
	DraftDays = 7
	// NoteDays is how long an import's notes last, and how long it can be withdrawn.
	NoteDays = 90
)

// Service manages imports.
type Service struct {
	platform.Deps
	accounts    *account.Service
	grants      *grant.Service
	teams       *team.Service
	invitations *invitation.Service
}

// workArgs names no import: the job takes whatever waits, so the one that runs each minute also carries on after a crash.
type workArgs struct{}

func (workArgs) Kind() string { return "import.work" }

// New wires the service and its job.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service, teams *team.Service, invitations *invitation.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts, grants: grants, teams: teams, invitations: invitations}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[workArgs]) error { return s.Work(ctx) }, job.Timeout(30*time.Minute), job.Attempts(1))
	deps.Jobs.Every(time.Minute, workArgs{})
	return s
}

// Work runs the imports that have been confirmed, sends the invitations that have been asked for, and clears away what is old.
func (s *Service) Work(ctx context.Context) error {
	return errors.Join(s.resumeAll(ctx), s.inviteAll(ctx), s.sweep(ctx))
}

func (s *Service) sweep(ctx context.Context) error {
	_, err := s.DB.ExecContext(ctx, `DELETE FROM imports WHERE state IN ('draft', 'checked') AND created_at < ?0;
		WITH old AS (SELECT id FROM imports WHERE completed_at < ?1),
			notes AS (DELETE FROM import_notes WHERE import_id IN (SELECT id FROM old)),
			edits AS (DELETE FROM import_edits WHERE import_id IN (SELECT id FROM old))
		DELETE FROM import_steps WHERE import_id IN (SELECT id FROM old)`, s.Now().AddDate(0, 0, -DraftDays), s.Now().AddDate(0, 0, -NoteDays))
	if err != nil {
		return fmt.Errorf("clear away old imports: %w", err)
	}
	return nil
}

// Erase removes what imports keep of a person. A file cannot be searched for them, so all the organisation's drafts go. The caller has authorised it.
func Erase(ctx context.Context, tx bun.Tx, p account.Person, addresses []string) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM imports WHERE org_id = ?0 AND state IN ('draft', 'checked');
		DELETE FROM import_notes n WHERE import_id IN (SELECT id FROM imports WHERE org_id = ?0) AND EXISTS (
			SELECT FROM (SELECT unnest(?2::text[]) UNION SELECT name FROM import_edits WHERE person_id = ?1
				UNION SELECT name FROM import_notes WHERE person_id = ?1 UNION SELECT holder_name FROM grants WHERE person_id = ?1) AS known (mark)
			WHERE mark <> '' AND (lower(n.name) = lower(mark) OR strpos(lower(n.message), lower(mark)) > 0));
		DELETE FROM import_edits WHERE person_id = ?1`, p.Org, p.ID, pgdialect.Array(append([]string{p.Name}, addresses...)))
	if err != nil {
		return fmt.Errorf("erase from imports: %w", err)
	}
	return nil
}
