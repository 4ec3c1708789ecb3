package workflow

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Unqualified marks the refusal of a claim for want of a credential.
const Unqualified fault.Code = "missing_credentials"

// LabelList lists types as an argument for a message: "First aid and Power tools".
func LabelList(types []grant.Type) message.List {
	return slice.Map(types, func(t grant.Type) string { return t.Label })
}

// Labels is LabelList in English.
func Labels(types []grant.Type) string { return LabelList(types).In(message.English) }

// Claim gives the actor an unclaimed step, if they hold every credential that its role requires.
func (s *Service) Claim(ctx context.Context, by account.Actor, workflow ID, step StepID) (Workflow, error) {
	if err := by.Require(account.Improver); err != nil {
		return Workflow{}, err
	}
	return s.changeStep(ctx, by, workflow, step, func(tx bun.Tx, w *Workflow, step *Step) error {
		held, err := s.held(ctx, tx, by.Person)
		if err != nil {
			return err
		}
		if missing := step.Missing(held); len(missing) > 0 {
			return fault.Forbidden("To claim %q you need %s.", step.Title, LabelList(missing)).WithCode(Unqualified)
		}
		if step.AssigneeID == by.Person {
			return fault.Conflict("You have already claimed %q.", step.Title)
		}
		if step.AssigneeID != "" {
			return fault.Conflict("Someone else has already claimed %q.", step.Title)
		}
		step.AssigneeID, step.ClaimedAt = by.Person, s.Now()
		return s.Events.Record(ctx, tx, by.Source(), w.stepEvent(StepClaimed, *step))
	})
}

// Start begins a step that the actor has claimed, once those before it are complete.
func (s *Service) Start(ctx context.Context, by account.Actor, workflow ID, step StepID) (Workflow, error) {
	return s.changeStep(ctx, by, workflow, step, func(tx bun.Tx, w *Workflow, step *Step) error {
		if err := step.require(by, Available); err != nil {
			return err
		}
		step.Status, step.StartedAt = InProgress, s.Now()
		w.Status = Underway
		return s.Events.Record(ctx, tx, by.Source(), w.stepEvent(StepStarted, *step))
	})
}

// Complete finishes a step that the actor has started, which unlocks the next.
func (s *Service) Complete(ctx context.Context, by account.Actor, workflow ID, step StepID, note string) (Workflow, error) {
	return s.changeStep(ctx, by, workflow, step, func(tx bun.Tx, w *Workflow, step *Step) error {
		if err := step.require(by, InProgress); err != nil {
			return err
		}
		var c fault.Check
		step.Note = c.Text("note", "note", note, 2000)
		if err := c.Err(); err != nil {
			return err
		}
		step.Status, step.CompletedAt = Done, s.Now()
		if err := s.Events.Record(ctx, tx, by.Source(), w.stepEvent(StepCompleted, *step)); err != nil {
			return err
		}
		if step.Order == len(w.Steps) {
			w.Status, w.EndedAt = Completed, s.Now()
			if err := s.Events.Record(ctx, tx, by.Source(), w.event(WasCompleted)); err != nil {
				return err
			}
			return s.tell(ctx, tx, *w, news{
				heading: message.New("%s is complete", w.Title),
				detail:  message.New("Every step of the workflow that you proposed has been done."),
			}, w.Proposer)
		}
		next := w.Steps[step.Order]
		if _, err := tx.ExecContext(ctx, "UPDATE workflow_steps SET status = ? WHERE id = ?", Available, next.ID); err != nil {
			return fmt.Errorf("unlock next step: %w", err)
		}
		return s.tell(ctx, tx, *w, news{
			heading: message.New("You can start %s", next.Title),
			detail:  message.New("The steps before yours in %s are complete.", w.Title),
		}, next.Assignee)
	})
}

// Release opens a claimed step to others again. Whoever runs the workflow may do it, and so may the assignee.
func (s *Service) Release(ctx context.Context, by account.Actor, workflow ID, step StepID) (Workflow, error) {
	return s.changeStep(ctx, by, workflow, step, func(tx bun.Tx, w *Workflow, step *Step) error {
		own := step.AssigneeID == by.Person
		if !own && !w.RunBy(by) {
			return errNotYours
		}
		if step.AssigneeID == "" || step.Status == Done {
			return fault.Conflict("%q has no claim to release.", step.Title)
		}
		released := w.stepEvent(StepReleased, *step)
		was := step.Assignee
		step.AssigneeID = ""
		step.ClaimedAt, step.StartedAt = time.Time{}, time.Time{}
		if step.Status == InProgress {
			step.Status = Available
		}
		if err := s.Events.Record(ctx, tx, by.Source(), released); err != nil {
			return err
		}
		if own {
			return s.tell(ctx, tx, *w, news{
				heading: message.New("%s has given up %s", was.DisplayName(), step.Title),
				detail:  message.New("That step of %s is open to others again.", w.Title),
			}, w.Proposer)
		}
		return s.tell(ctx, tx, *w, news{
			heading: message.New("%s is no longer yours", step.Title),
			detail:  message.New("%s has opened that step of %s to others again.", by.Name, w.Title),
		}, was)
	})
}

var errNotYours = fault.Forbidden("Only the person who proposed this workflow, or an admin, can do that.")

// Cancel ends a workflow, and tells those who had claimed its unfinished steps.
func (s *Service) Cancel(ctx context.Context, by account.Actor, workflow ID) (Workflow, error) {
	return s.change(ctx, by, workflow, func(tx bun.Tx, w *Workflow) error {
		if !w.RunBy(by) {
			return errNotYours
		}
		var waiting []account.Person
		for _, step := range w.Steps {
			if step.Status != Done && !slices.ContainsFunc(waiting, func(p account.Person) bool { return p.ID == step.AssigneeID }) {
				waiting = append(waiting, step.Assignee)
			}
		}
		w.Status, w.EndedAt = Cancelled, s.Now()
		if err := s.Events.Record(ctx, tx, by.Source(), w.event(WasCancelled)); err != nil {
			return err
		}
		return s.tell(ctx, tx, *w, news{
			heading: message.New("%s has been cancelled", w.Title),
			detail:  message.New("You had claimed a step of it. There is nothing more to do."),
		}, waiting...)
	})
}

// require refuses anyone but the assignee, and any status but the one wanted.
func (s Step) require(by account.Actor, wanted StepStatus) error {
	if s.AssigneeID != by.Person || !by.Is(account.Improver) {
		return fault.Forbidden("Only the improver who claimed %q can work on it.", s.Title)
	}
	if s.Status != wanted {
		return fault.Conflict(wrongStatus[s.Status], s.Title)
	}
	return nil
}

// wrongStatus says why a step with that status cannot be started or completed.
var wrongStatus = map[StepStatus]message.Key{
	Locked:     "%q is locked until the steps before it are complete.",
	Available:  "Start %q before you complete it.",
	InProgress: "%q has already been started.",
	Done:       "%q is already complete.",
}

// change runs an edit of a live workflow, and saves its status. It locks the actor before the workflow:
// a revocation locks the same row, so a claim sees either the grant or its revocation, never one in between.
func (s *Service) change(ctx context.Context, by account.Actor, workflow ID, edit func(bun.Tx, *Workflow) error) (Workflow, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Workflow, error) {
		if _, err := account.LockPerson(ctx, tx, by.Org.ID, by.Person); err != nil {
			return Workflow{}, err
		}
		w, err := s.load(ctx, tx, tx.NewSelect().For("NO KEY UPDATE OF w"), by.Org.ID, workflow)
		if err != nil {
			return w, err
		}
		if w.Status == Cancelled {
			return w, fault.Conflict("This workflow has been cancelled.")
		}
		if !w.Live() {
			return w, fault.Conflict("This workflow has been completed.")
		}
		if err := edit(tx, &w); err != nil {
			return w, err
		}
		if _, err := tx.NewUpdate().Model(&w).WherePK().Column("status", "ended_at").Exec(ctx); err != nil {
			return w, fmt.Errorf("save workflow: %w", err)
		}
		return s.load(ctx, tx, tx.NewSelect(), w.Org, w.ID)
	})
}

// changeStep is change for one step, which it saves too.
func (s *Service) changeStep(ctx context.Context, by account.Actor, workflow ID, step StepID, edit func(bun.Tx, *Workflow, *Step) error) (Workflow, error) {
	return s.change(ctx, by, workflow, func(tx bun.Tx, w *Workflow) error {
		found, err := w.Step(step)
		if err != nil {
			return err
		}
		if err := edit(tx, w, &found); err != nil {
			return err
		}
		_, err = tx.NewUpdate().Model(&found).WherePK().Column("status", "assignee_id", "claimed_at", "started_at", "completed_at", "note").Exec(ctx)
		if err != nil {
			return fmt.Errorf("save step: %w", err)
		}
		return nil
	})
}

// Step finds one of the workflow's steps.
func (w Workflow) Step(step StepID) (Step, error) {
	if i := slices.IndexFunc(w.Steps, func(s Step) bool { return s.ID == step }); i >= 0 {
		return w.Steps[i], nil
	}
	return Step{}, fault.NotFound("There is no such step.")
}

func (s *Service) held(ctx context.Context, q bun.IDB, person id.Person) ([]id.Type, error) {
	types, err := s.grants.HeldTypes(ctx, q, person)
	return IDs(types), err
}

// IDs are those of the types.
func IDs(types []grant.Type) []id.Type {
	return slice.Map(types, func(t grant.Type) id.Type { return t.ID })
}
