package tasks

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/workflow"
	views "github.com/laurel-portal/laurel/views/tasks"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) taskRoutes() []route.Route {
	involved := route.Roles(account.Improver, account.Proposer)
	return []route.Route{
		route.Get(address.Tasks, route.Improvers, p.feedPage),
		route.Get(address.PastTasks, route.Improvers, p.pastWorkPage),
		route.Get(address.Workflow.Route(), route.Roles(account.Improver, account.Proposer, account.Auditor), p.workflowPage),
		route.Post(address.StepClaim.Route(), route.Improvers, p.onStep(p.Workflows.Claim, "The step is yours.")),
		route.Post(address.StepStart.Route(), route.Improvers, p.onStep(p.Workflows.Start, "You have started. Complete the step here when it is done.")),
		route.Post(address.StepComplete.Route(), route.Improvers, p.completeStep),
		route.Get(address.StepRelease.Route(), involved, p.releasePage),
		route.Post(address.StepRelease.Route(), involved, p.onStep(p.Workflows.Release, "The step is open to others again.")),
	}
}

func (p pages) workflowInPath(c *route.Call) (workflow.Workflow, error) {
	return p.Workflows.Get(c.Ctx, c.Actor, route.ID[workflow.ID](c, "workflow_id"))
}
func stepID(c *route.Call) workflow.StepID { return route.ID[workflow.StepID](c, "step_id") }

func (p pages) feedPage(c *route.Call) error {
	feed, err := p.Workflows.Feed(c.Ctx, c.Actor, kit.Window(c))
	if err != nil {
		return err
	}
	mine, err := p.Workflows.Assignments(c.Ctx, c.Actor, workflow.Live, paging.Window{Limit: 100})
	if err != nil {
		return err
	}
	page := views.Feed{Actor: c.Actor, Held: workflow.IDs(feed.Held), Open: kit.Paged(c, feed.List), Mine: mine.Items}
	page.Unlocks, err = p.Workflows.Unlockable(c.Ctx, c.Actor, feed.Held)
	if err != nil {
		return err
	}
	if len(page.Unlocks) > 0 {
		page.Standings, err = p.Reviews.Catalogue(c.Ctx, c.Actor)
		if err != nil {
			return err
		}
	}
	return p.Show(c, kit.Say(c, "My work"), views.FeedPage(page))
}

func (p pages) pastWorkPage(c *route.Call) error {
	past, err := p.Workflows.Assignments(c.Ctx, c.Actor, workflow.Ended, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, kit.Say(c, "Past work"), views.PastWork(c.Actor, kit.Paged(c, past.List)))
}

func (p pages) workflowPage(c *route.Call) error {
	w, err := p.workflowInPath(c)
	if err != nil {
		return err
	}
	held, err := p.Grants.HeldTypes(c.Ctx, p.DB, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.Show(c, w.Title, views.WorkflowPage(views.Detail{Actor: c.Actor, Workflow: w, Held: workflow.IDs(held), Form: kit.Form(c, nil)}))
}

func (p pages) onStep(act func(context.Context, account.Actor, workflow.ID, workflow.StepID) (workflow.Workflow, error), flash message.Key) route.Handler {
	return func(c *route.Call) error {
		w, err := act(c.Ctx, c.Actor, route.ID[workflow.ID](c, "workflow_id"), stepID(c))
		if fault.HasCode(err, workflow.Unqualified) { // the page says how to get what is missing
			c.Rejected = fault.As(err)
			c.Status(route.Explain(err).Status)
			return p.workflowPage(c)
		}
		return p.Finish(c, err, p.workflowPage, w.Path(), kit.Say(c, flash))
	}
}

func (p pages) completeStep(c *route.Call) error {
	return p.onStep(func(ctx context.Context, by account.Actor, w workflow.ID, step workflow.StepID) (workflow.Workflow, error) {
		return p.Workflows.Complete(ctx, by, w, step, c.PostForm("note"))
	}, "The step is complete. Thank you.")(c)
}

func (p pages) releasePage(c *route.Call) error {
	w, err := p.workflowInPath(c)
	if err != nil {
		return err
	}
	step, err := w.Step(stepID(c))
	if err != nil {
		return err
	}
	if !views.MayRelease(c.Actor, w, step) {
		return p.Redirect(c, w.Path(), "")
	}
	return p.Show(c, kit.Say(c, "Release %s", step.Title), views.Release(c.Actor, w, step))
}
