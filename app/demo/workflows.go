package demo

import (
	"time"

	"github.com/laurel-portal/laurel/app/workflow"
)

var (
	crewMember = workflow.RoleInput{Key: "crew", Title: "Crew member", Required: []string{"site_safety"}}
	operator   = workflow.RoleInput{Key: "tools", Title: "Tool operator", Required: []string{"site_safety", "power_tools"}}
	firstAider = workflow.RoleInput{Key: "aid", Title: "First aider", Required: []string{"first_aid"}}
	leader     = workflow.RoleInput{Key: "lead", Title: "Team leader", Required: []string{"team_leader"}}
	cook       = workflow.RoleInput{Key: "cook", Title: "Cook", Required: []string{"food_hygiene"}}
)

// job has the proposer open a workflow. Each worker claims the step of their place, and the first done of them finish it.
func (s *story) job(daysAgo float64, startsIn int, in workflow.Proposal, done int, workers ...string) {
	var w workflow.Workflow
	s.at(daysAgo, func() {
		in.StartAt = s.Now().AddDate(0, 0, startsIn).Format(time.DateOnly)
		w = must(s.Workflows.Propose(s.ctx, s.cast["pavel"], in))
	})
	for i, who := range workers {
		s.at(daysAgo-0.2-0.1*float64(i), func() { must(s.Workflows.Claim(s.ctx, s.cast[who], w.ID, w.Steps[i].ID)) })
		if i >= done {
			continue
		}
		s.at(daysAgo-1-float64(i), func() { must(s.Workflows.Start(s.ctx, s.cast[who], w.ID, w.Steps[i].ID)) })
		s.at(daysAgo-1.2-float64(i), func() {
			must(s.Workflows.Complete(s.ctx, s.cast[who], w.ID, w.Steps[i].ID, "Done, with nothing to report."))
		})
	}
}

func (s *story) workflows() {
	clearing := func(title, description string) workflow.Proposal {
		return workflow.Proposal{Title: title, Description: description, Roles: []workflow.RoleInput{crewMember, operator, leader}, Steps: []workflow.StepInput{
			{Title: "Walk the site and mark hazards", RoleKey: "crew", Description: "Flag glass, needles and nests before anyone cuts."},
			{Title: "Cut back the growth", RoleKey: "tools"},
			{Title: "Bag and remove the waste", RoleKey: "crew"},
			{Title: "Inspect and sign off", RoleKey: "lead"},
		}}
	}
	s.job(70, 1, clearing("Clear the school path", "Brambles have narrowed the path between the school and the bus stop."), 4, "amara", "grace", "ben", "grace")
	// Dev's power tools are revoked after this claim, which leaves the proposer a warning.
	s.job(28, 35, clearing("Clear the towpath", "From the lock to the iron bridge, before the spring walk."), 1, "elif", "dev")
	s.job(3, 6, clearing("Tidy Mill Lane playground", "The hedge has grown over the gate and the benches."), 0, "amara")
	s.job(1, 12, workflow.Proposal{
		Title: "Winter community lunch", Description: "A hot lunch for about sixty at the depot hall.",
		Roles: []workflow.RoleInput{crewMember, cook, firstAider},
		Steps: []workflow.StepInput{
			{Title: "Set up the hall", RoleKey: "crew"}, {Title: "Cook and serve", RoleKey: "cook"},
			{Title: "Be on hand for first aid", RoleKey: "aid"}, {Title: "Clear up", RoleKey: "crew"},
		},
	}, 0)
}
