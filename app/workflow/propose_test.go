package workflow_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/workflow"
)

func TestRefusedProposalNamesEachBadField(t *testing.T) {
	s := newScene(t)
	_, err := s.Workflows.Propose(s.Ctx, s.pavel, workflow.Proposal{
		Title: "Clear the path", StartAt: "1999-12-31",
		Roles: []workflow.RoleInput{{Key: "crew", Title: "Crew"}, {Key: "crew", Title: "Leader", Required: []string{"nothing"}}},
		Steps: []workflow.StepInput{{Title: "Sweep", RoleKey: "cook"}},
	})
	for _, field := range []string{"start_at", "roles.1.client_id", "roles.1.required", "steps.0.role"} {
		apptest.RequireField(t, err, field)
	}
	_, err = s.Workflows.Propose(s.Ctx, s.pavel, workflow.Proposal{Steps: make([]workflow.StepInput, workflow.MaxSteps+1)})
	apptest.RequireFault(t, err, fault.KindOverLimit)
}

func TestWorkflowCanBeProposedAgainAsItWas(t *testing.T) {
	s := newScene(t)
	first := s.propose([]grant.Type{s.aid, s.tools}, nil)
	again := apptest.Must(s.Workflows.Propose(s.Ctx, s.pavel, first.Proposal()))(t)
	require.Equal(t, first.Proposal(), again.Proposal())
	require.ElementsMatch(t, []id.Type{s.aid.ID, s.tools.ID}, again.Steps[0].Required)
	require.Empty(t, again.Steps[1].Required)
}
