package workflow

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
)

// Events of this package. Each has the workflow as its subject, and those about a step have its title as their note.
var (
	Proposed      = event.Define("workflow.created", "Workflow proposed")
	WasCancelled  = event.Define("workflow.cancelled", "Workflow cancelled")
	WasCompleted  = event.Define("workflow.completed", "Workflow completed")
	StepClaimed   = event.Define("step.claimed", "Step claimed")
	StepStarted   = event.Define("step.started", "Step started")
	StepCompleted = event.Define("step.completed", "Step completed")
	StepReleased  = event.Define("step.released", "Step released")
)

// Service manages workflows.
type Service struct {
	platform.Deps
	accounts *account.Service
	grants   *grant.Service
}

// New wires the service.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service) *Service {
	grants.UsedBy(grant.Use{
		One: "workflow", Many: "workflows",
		Count: "SELECT count(DISTINCT workflow_id) FROM workflow_requirements JOIN workflow_roles r ON r.id = role_id WHERE type_id = ?",
		Names: `SELECT title FROM workflows WHERE id IN (
			SELECT workflow_id FROM workflow_requirements JOIN workflow_roles r ON r.id = role_id WHERE type_id = ?) ORDER BY created_at DESC`,
	})
	return &Service{deps, accounts, grants}
}
