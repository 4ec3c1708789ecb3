// Package tasks holds the pages under /tasks: an improver's work, and a proposer's workflows.
package tasks

import (
	"context"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/views/ui"
)

// MayRelease reports whether the actor could open a claimed step to others again.
func MayRelease(actor account.Actor, w workflow.Workflow, step workflow.Step) bool {
	return w.Live() && step.AssigneeID != "" && step.Status != workflow.Done && (w.RunBy(actor) || step.AssigneeID == actor.Person)
}

func workflowBadge(ctx context.Context, w workflow.Workflow) templ.Component {
	switch w.Status {
	case workflow.Underway:
		return ui.BadgeIcon(ui.Info, ui.IconPlay, ui.Say(ctx, "Under way"))
	case workflow.Completed:
		return ui.Badge(ui.Good, ui.Say(ctx, "Completed"))
	case workflow.Cancelled:
		return ui.BadgeIcon(ui.Neutral, ui.IconBan, ui.Say(ctx, "Cancelled"))
	case workflow.Open:
	}
	return ui.Badge(ui.Waiting, ui.Say(ctx, "Not started"))
}

func stepLook(ctx context.Context, w workflow.Workflow, step workflow.Step) (ui.Tone, ui.IconName, string) {
	switch {
	case step.Status == workflow.Done:
		return ui.Good, ui.IconCheck, ui.Say(ctx, "Done")
	case !w.Live():
		return ui.Neutral, ui.IconBan, ui.Say(ctx, "Not done")
	case step.Status == workflow.InProgress:
		return ui.Info, ui.IconPlay, ui.Say(ctx, "Under way")
	case step.Status == workflow.Locked:
		return ui.Neutral, ui.IconLock, ui.Say(ctx, "Waits for the step before")
	case step.AssigneeID == "":
		return ui.Waiting, ui.IconPersonAdd, ui.Say(ctx, "Needs someone")
	}
	return ui.Waiting, ui.IconClock, ui.Say(ctx, "Ready to start")
}

func needs(ctx context.Context, role workflow.Role) string {
	if len(role.Required) == 0 {
		return ui.Say(ctx, "needs no credential")
	}
	return ui.Say(ctx, "needs %s", workflow.LabelList(role.Required))
}

func planned(ctx context.Context, w workflow.Workflow) string {
	if w.StartAt.IsZero() {
		return ""
	}
	return ui.Say(ctx, "Planned for %s", ui.Date(ctx, w.StartAt))
}

func claimButton(ctx context.Context, w workflow.Workflow, step workflow.Step) ui.Action {
	return ui.Post(ui.Say(ctx, "Claim"), stepPath(address.StepClaim, w, step)).Small().About(step.Title)
}

func startButton(ctx context.Context, w workflow.Workflow, step workflow.Step) ui.Action {
	return ui.Post(ui.Say(ctx, "Start"), stepPath(address.StepStart, w, step)).Primary().Small().About(step.Title)
}

func stepPath(action address.Nested[string, string], w workflow.Workflow, step workflow.Step) string {
	return action.For(string(w.ID), string(step.ID))
}
