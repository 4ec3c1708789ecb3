package workflow

import (
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
)

type (
	// ID names a workflow.
	ID = id.Of[Workflow]
	// RoleID names one of a workflow's roles.
	RoleID = id.Of[Role]
	// StepID names one of a workflow's steps.
	StepID = id.Of[Step]
)

// Status is where a workflow stands.
type Status string

const (
	Open      Status = "open" // no step has been started
	Underway  Status = "in_progress"
	Completed Status = "completed"
	Cancelled Status = "cancelled"
)

// StepStatus is where a step stands. Claiming does not change it: a locked step can be claimed ahead.
type StepStatus string

const (
	Locked     StepStatus = "locked"
	Available  StepStatus = "available"
	InProgress StepStatus = "in_progress"
	Done       StepStatus = "completed"
)

// Workflow is a piece of work in steps.
type Workflow struct {
	bun.BaseModel `bun:"table:workflows,alias:w"`

	ID          ID        `bun:"id,pk"`
	Org         id.Org    `bun:"org_id"`
	Title       string    `bun:"title"`
	Description string    `bun:"description"`
	Status      Status    `bun:"status"`
	StartAt     time.Time `bun:"start_at,nullzero"` // when it is planned for; it gates nothing
	ProposerID  id.Person `bun:"proposer_id"`
	CreatedAt   time.Time `bun:"created_at"`
	EndedAt     time.Time `bun:"ended_at,nullzero"`

	Proposer account.Person `bun:"rel:belongs-to,join:proposer_id=id"`
	Roles    []Role         `bun:"-"`
	Steps    []Step         `bun:"-"`
}

// Role is a part that someone plays in a workflow.
type Role struct {
	bun.BaseModel `bun:"table:workflow_roles,alias:role"`

	ID         RoleID    `bun:"id,pk"`
	Workflow   ID        `bun:"workflow_id"`
	Position   int       `bun:"position"`
	Title      string    `bun:"title"`
	RequiredID []id.Type `bun:"required,array,scanonly"`

	Required []grant.Type `bun:"-"`
}

// Step is one piece of a workflow, for one person.
type Step struct {
	bun.BaseModel `bun:"table:workflow_steps,alias:step"`

	ID          StepID     `bun:"id,pk"`
	Workflow    ID         `bun:"workflow_id"`
	RoleID      RoleID     `bun:"role_id"`
	Order       int        `bun:"step_order"` // from 1
	Title       string     `bun:"title"`
	Description string     `bun:"description"`
	Required    []id.Type  `bun:"required,array"`
	Status      StepStatus `bun:"status"`
	AssigneeID  id.Person  `bun:"assignee_id,nullzero"`
	ClaimedAt   time.Time  `bun:"claimed_at,nullzero"`
	StartedAt   time.Time  `bun:"started_at,nullzero"`
	CompletedAt time.Time  `bun:"completed_at,nullzero"`
	Note        string     `bun:"note"`

	Assignee account.Person `bun:"rel:belongs-to,join:assignee_id=id"`
	// AssigneeHolds is which of the required types the assignee has an active grant of now.
	AssigneeHolds []id.Type `bun:"assignee_holds,array,scanonly"`
	Role          Role      `bun:"-"`
}

// Live reports whether work can still be done on it.
func (w Workflow) Live() bool { return w.EndedAt.IsZero() }

// StepsDone counts the completed steps.
func (w Workflow) StepsDone() (n int) {
	for _, step := range w.Steps {
		if step.Status == Done {
			n++
		}
	}
	return n
}

// RunBy reports whether the actor may release its claims and cancel it.
func (w Workflow) RunBy(a account.Actor) bool {
	return a.Is(account.Admin) || (a.Is(account.Proposer) && a.Person == w.ProposerID)
}

// Lapsed lists what the assignee of an unfinished step needed to claim it and no longer holds. The claim
// stands all the same. It is empty for a viewer whose business it is not.
func (w Workflow) Lapsed(viewer account.Actor, step Step) []grant.Type {
	concerned := w.RunBy(viewer) || viewer.Is(account.Auditor) || viewer.Person == step.AssigneeID
	if !concerned || !w.Live() || step.AssigneeID == "" || step.Status == Done {
		return nil
	}
	return step.Missing(step.AssigneeHolds)
}

// HasWarning reports whether any claim has Lapsed.
func (w Workflow) HasWarning(viewer account.Actor) bool {
	return slices.ContainsFunc(w.Steps, func(step Step) bool { return len(w.Lapsed(viewer, step)) > 0 })
}

// Missing lists the types that the step requires and that are not among held.
func (s Step) Missing(held []id.Type) []grant.Type {
	return slices.DeleteFunc(slices.Clone(s.Role.Required), func(t grant.Type) bool { return slices.Contains(held, t.ID) })
}

func (w Workflow) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Subject: string(w.ID), Note: w.Title}
}

func (w Workflow) stepEvent(happened event.Type, step Step) event.Event {
	return event.Event{Type: happened, Subject: string(w.ID), Person: step.AssigneeID, Note: w.Title + ": " + step.Title}
}

// Path is the workflow's page.
func (w Workflow) Path() string { return address.Workflow.For(string(w.ID)) }
