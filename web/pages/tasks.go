package pages

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/views/tasks"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) taskRoutes() []route.Route {
	const step = "/tasks/:workflow_id/steps/:step_id"
	involved := route.Roles(account.Improver, account.Proposer)
	return []route.Route{
		route.Get("/tasks", route.Improvers, p.feedPage),
		route.Get("/tasks/done", route.Improvers, p.pastWorkPage),
		route.Get("/tasks/:workflow_id", route.Roles(account.Improver, account.Proposer, account.Auditor), p.workflowPage),
		route.Post(step+"/claim", route.Improvers, p.onStep(p.Workflows.Claim, "The step is yours.")),
		route.Post(step+"/start", route.Improvers, p.onStep(p.Workflows.Start, "You have started. Complete the step here when it is done.")),
		route.Post(step+"/complete", route.Improvers, p.completeStep),
		route.Get(step+"/release", involved, p.releasePage),
		route.Post(step+"/release", involved, p.onStep(p.Workflows.Release, "The step is open to others again.")),
	}
}

func (p *Pages) workflowInPath(c *route.Call) (workflow.Workflow, error) {
	return p.Workflows.Get(c.Ctx, c.Actor, route.ID[workflow.ID](c, "workflow_id"))
}
func stepID(c *route.Call) workflow.StepID { return route.ID[workflow.StepID](c, "step_id") }

func (p *Pages) feedPage(c *route.Call) error {
	feed, err := p.Workflows.Feed(c.Ctx, c.Actor, window(c))
	if err != nil {
		return err
	}
	mine, err := p.Workflows.Assignments(c.Ctx, c.Actor, workflow.Live, paging.Window{Limit: 100})
	if err != nil {
		return err
	}
	page := tasks.Feed{Actor: c.Actor, Held: workflow.IDs(feed.Held), Open: paged(c, feed.List), Mine: mine.Items}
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
	return p.show(c, "My work", tasks.FeedPage(page))
}

func (p *Pages) pastWorkPage(c *route.Call) error {
	past, err := p.Workflows.Assignments(c.Ctx, c.Actor, workflow.Ended, window(c))
	if err != nil {
		return err
	}
	return p.show(c, "Past work", tasks.PastWork(c.Actor, paged(c, past.List)))
}

func (p *Pages) workflowPage(c *route.Call) error {
	w, err := p.workflowInPath(c)
	if err != nil {
		return err
	}
	held, err := p.Grants.HeldTypes(c.Ctx, p.DB, c.Actor.Person)
	if err != nil {
		return err
	}
	return p.show(c, w.Title, tasks.WorkflowPage(tasks.Detail{Actor: c.Actor, Workflow: w, Held: workflow.IDs(held), Form: form(c, nil)}))
}

func (p *Pages) onStep(act func(context.Context, account.Actor, workflow.ID, workflow.StepID) (workflow.Workflow, error), flash string) route.Handler {
	return func(c *route.Call) error {
		w, err := act(c.Ctx, c.Actor, route.ID[workflow.ID](c, "workflow_id"), stepID(c))
		if fault.HasCode(err, workflow.Unqualified) { // the page says how to get what is missing
			c.Rejected = fault.As(err)
			c.Status(route.Explain(err).Status)
			return p.workflowPage(c)
		}
		return p.finish(c, err, p.workflowPage, w.Path(), flash)
	}
}

func (p *Pages) completeStep(c *route.Call) error {
	return p.onStep(func(ctx context.Context, by account.Actor, w workflow.ID, step workflow.StepID) (workflow.Workflow, error) {
		return p.Workflows.Complete(ctx, by, w, step, c.PostForm("note"))
	}, "The step is complete. Thank you.")(c)
}

func (p *Pages) releasePage(c *route.Call) error {
	w, err := p.workflowInPath(c)
	if err != nil {
		return err
	}
	step, err := w.Step(stepID(c))
	if err != nil {
		return err
	}
	if !tasks.MayRelease(c.Actor, w, step) {
		return p.redirect(c, w.Path(), "")
	}
	return p.show(c, "Release "+step.Title, tasks.Release(c.Actor, w, step))
}
