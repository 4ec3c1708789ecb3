package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/text"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

// Result is what the API and the command line say of an import.
type Result struct {
	ID       *ID      `json:"id"` // null for a dry run
	People   People   `json:"people"`
	Grants   Grants   `json:"grants"`
	NewTypes []string `json:"newTypes"`
	NewTeams []string `json:"newTeams"`
	Rejected []Note   `json:"rejected"`
	Warnings []Note   `json:"warnings"`
}

func resultOf(s Summary, notes []Note) Result {
	r := Result{People: s.People, Grants: s.Grants(), NewTypes: append([]string{}, s.NewTypes...), NewTeams: append([]string{}, s.NewTeams...), Rejected: []Note{}, Warnings: []Note{}}
	slices.SortStableFunc(notes, func(a, b Note) int { return a.Row - b.Row })
	for _, n := range notes {
		if n.Kind == Problem {
			r.Rejected = append(r.Rejected, n)
		} else if n.Kind == Warning {
			r.Warnings = append(r.Warnings, n)
		}
	}
	return r
}

// File is a spreadsheet to import.
type File struct {
	Name    string
	Content upload.Content
}

func (s *Service) newImport(by account.Actor, f File, p Plan) Import {
	name := text.Cut(strings.Join(strings.Fields(f.Name), " "), 200)
	if !fault.IsText(name) {
		name = ""
	}
	return Import{ID: id.New[ID](), Org: by.Org.ID, State: Drafted, FileName: name, Plan: p, CreatedBy: by.Person, CreatedAt: s.Now()}
}

// insert stores a draft with its file.
func (s *Service) insert(ctx context.Context, i Import, content upload.Content) error {
	err := pgx.BeginFunc(ctx, s.DB.Pool, func(tx pgx.Tx) error {
		_, err := tx.Exec(ctx, `INSERT INTO imports (id, org_id, state, revision, file_name, plan, summary, people_done, created_by, created_at)
			VALUES ($1, $2, $3, 0, $4, $5, $6, 0, nullif($7, '')::uuid, $8)`, string(i.ID), string(i.Org), string(i.State), i.FileName, i.Plan, i.Summary, string(i.CreatedBy), i.CreatedAt)
		if err != nil {
			return err
		}
		return files.Store(ctx, tx, string(i.ID), content)
	})
	if err != nil {
		return fmt.Errorf("store import: %w", err)
	}
	return nil
}

// Run imports a file before it returns, or with dryRun only says what that would do. A question is a refusal, and stores nothing.
// If the caller goes away, the job carries on.
func (s *Service) Run(ctx context.Context, by account.Actor, f File, plan Plan, dryRun bool) (Result, error) {
	if err := by.Require(account.Admin); err != nil {
		return Result{}, err
	}
	endTurn, err := upload.WaitTurn(ctx, f.Content)
	if err != nil {
		return Result{}, err
	}
	defer endTurn()
	i := s.newImport(by, f, plan)
	p, err := s.prepare(ctx, by.Org, i, f.Content)
	if err != nil {
		return Result{}, err
	}
	if err := question(p.doubts); err != nil {
		return Result{}, err
	}
	if dryRun {
		summary, notes, err := s.rehearse(ctx, p)
		return resultOf(summary, notes), err
	}
	i.Summary = p.emptySummary()
	if err := s.insert(ctx, i, f.Content); err != nil {
		return Result{}, err
	}
	if err := db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.start(ctx, tx, by, &i) }); err != nil {
		return Result{}, errors.Join(err, s.Discard(context.WithoutCancel(ctx), by, i.ID))
	}
	i, err = s.carryOn(ctx, by.Org, i, f.Content, &p)
	if err != nil {
		return Result{}, err
	}
	return s.result(ctx, i)
}

func (s *Service) result(ctx context.Context, i Import) (Result, error) {
	if i.State == Stopped {
		return Result{}, fault.Conflict("The import stopped part of the way through. %s Withdraw it, or mend that and import the file again.", i.Summary.Stopped)
	}
	var notes []Note
	if err := s.DB.NewSelect().Model(&notes).Where("import_id = ? AND kind IN (?, ?)", i.ID, Problem, Warning).Order("id").Scan(ctx); err != nil {
		return Result{}, fmt.Errorf("load an import's notes: %w", err)
	}
	r := resultOf(i.Summary, notes)
	r.ID = &i.ID
	return r, nil
}

func (s *Service) start(ctx context.Context, tx bun.Tx, by account.Actor, i *Import) error {
	i.State, i.CreatedBy, i.CreatedAt = Running, by.Person, s.Now()
	i.Summary = Summary{Rows: i.Summary.Rows, InFile: i.Summary.InFile}
	if err := save(ctx, tx, *i); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, by.Source(), i.event(Started))
}

// carryOn runs an import to its end, starting with p if that is not nil. When the organisation has changed under it, or another worker
// has done a step, it reads the file again. A refusal that persists stops the import.
func (s *Service) carryOn(ctx context.Context, org account.Org, i Import, content upload.Content, p *prepared) (Import, error) {
	const mostRefusals = 3
	for refusals := 0; ; p = nil {
		var err error
		if p == nil {
			p = &prepared{}
			*p, err = s.prepare(ctx, org, i, content)
		}
		if err == nil {
			_, err = s.storeSteps(ctx, i, *p)
		}
		*p = prepared{}
		latest, loadErr := load(ctx, s.DB.NewSelect(), i.Org, i.ID)
		if loadErr != nil || latest.State != Running {
			return latest, loadErr
		}
		i = latest
		switch {
		case errors.Is(err, errOvertaken):
		case fault.As(err) == nil && !db.IsForeignKey(err):
			return i, err
		case refusals == mostRefusals:
			return s.stop(ctx, org, i, err)
		default:
			refusals++
		}
	}
}

func (s *Service) stop(ctx context.Context, org account.Org, i Import, why error) (Import, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Import, error) {
		i, err := lock(ctx, tx, i.Org, i.ID)
		if err != nil || i.State != Running {
			return i, err
		}
		i.Summary.Stopped = "A type or a team that it needs kept changing."
		if refusal := fault.As(why); refusal != nil {
			i.Summary.Stopped = refusal.Error()
		}
		return i, s.finish(ctx, tx, account.System(org), &i, Stopped, WasStopped)
	})
}

func (s *Service) resumeAll(ctx context.Context) error {
	var running []Import
	if err := s.DB.NewSelect().Model(&running).Where("state = ?", Running).Order("created_at").Scan(ctx); err != nil {
		return fmt.Errorf("find running imports: %w", err)
	}
	var failures []error
	for _, i := range running {
		failures = append(failures, s.resume(ctx, i))
	}
	return errors.Join(failures...)
}

// resume gives way to anyone who is storing the import's steps, since they would only take turns.
func (s *Service) resume(ctx context.Context, i Import) error {
	org, err := account.LoadOrg(ctx, s.DB, i.Org)
	if err != nil {
		return err
	}
	content, err := files.Open(ctx, s.DB, string(i.ID))
	if err != nil {
		return err
	}
	if content == nil { // it has just finished
		return nil
	}
	endTurn, err := upload.WaitTurn(ctx, content)
	if err != nil {
		return err
	}
	defer endTurn()
	p, err := s.prepare(ctx, org, i, content)
	if err == nil {
		_, err = s.storeSteps(ctx, i, p)
	}
	if err == nil || errors.Is(err, errOvertaken) {
		return nil
	}
	_, err = s.carryOn(ctx, org, i, content, nil)
	return err
}
