package pages

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/views/webhooks"
	"github.com/laurel-portal/laurel/web/route"
)

// countLimit is where the navigation's counts stop, so that they stay cheap.
const countLimit = 1000

// waiting counts what waits for the actor, by the page that has it.
func (p *Pages) waiting(c *route.Call) (counts map[string]int, err error) {
	counts = map[string]int{}
	if c.Actor.Is(account.Issuer) {
		counts["/review"], err = p.Reviews.Waiting(c.Ctx, c.Actor, countLimit)
		if err != nil {
			return nil, err
		}
	}
	if c.Actor.Holds(account.Improver) {
		counts["/tasks"], err = p.Workflows.Ready(c.Ctx, c.Actor)
		if err != nil {
			return nil, err
		}
	}
	if c.Actor.Is(account.Admin) {
		counts["/manage/people"], err = p.Accounts.WaitingRoleRequests(c.Ctx, c.Actor)
	}
	return counts, err
}

// todos says what waits for the actor, on their home page.
func (p *Pages) todos(c *route.Call) ([]show.Todo, error) {
	counts, err := p.waiting(c)
	if err != nil {
		return nil, err
	}
	var todos []show.Todo
	add := func(n int, icon ui.IconName, one, many, href string) {
		if n >= countLimit {
			todos = append(todos, show.Todo{Icon: icon, Title: "Over " + ui.Plural(countLimit-1, one, many), Href: href})
		} else if n > 0 {
			todos = append(todos, show.Todo{Icon: icon, Title: ui.Plural(n, one, many), Href: href})
		}
	}
	add(counts["/review"], ui.IconInbox, "request to review", "requests to review", "/review")
	add(counts[peoplePath], ui.IconPersonAdd, "person asks for a role", "people ask for a role", roleRequestsPath)
	add(counts["/tasks"], ui.IconTasks, "step of yours is ready", "steps of yours are ready", "/tasks")
	for _, more := range []func(*route.Call) ([]show.Todo, error){p.renewalTodos, p.draftTodos, p.workflowTodos, p.webhookTodos} {
		found, err := more(c)
		if err != nil {
			return nil, err
		}
		todos = append(todos, found...)
	}
	return todos, nil
}

func (p *Pages) renewalTodos(c *route.Call) (todos []show.Todo, err error) {
	if !c.Actor.Holds(account.Improver) {
		return nil, nil
	}
	standings, err := p.Reviews.Catalogue(c.Ctx, c.Actor)
	for _, s := range standings {
		if s.Renewable && s.Pending == nil {
			expires := "It expires on " + ui.Date(p.viewContext(c, c.Actor.Org), s.Held.ExpiresAt)
			todos = append(todos, show.Todo{Icon: ui.IconRefresh, Title: "Time to renew " + s.Type.Label, Detail: expires, Href: s.Type.RequestPath()})
		}
	}
	return todos, err
}

func (p *Pages) draftTodos(c *route.Call) ([]show.Todo, error) {
	if !c.Actor.Is(account.Issuer) {
		return nil, nil
	}
	drafts, err := p.Batches.List(c.Ctx, c.Actor, batch.Filter{Drafts: true}, homeRows)
	return slice.Map(drafts.Items, func(b batch.Batch) show.Todo {
		return show.Todo{Icon: ui.IconSheet, Title: "A batch has not been sent", Detail: batches.Called(b), Href: batches.DraftPath(b)}
	}), err
}

func (p *Pages) workflowTodos(c *route.Call) (todos []show.Todo, err error) {
	if !c.Actor.Holds(account.Proposer) {
		return nil, nil
	}
	live, err := p.Workflows.Proposals(c.Ctx, c.Actor, workflow.Live, paging.Window{Limit: pageSize})
	for _, w := range live.Items {
		if w.RunBy(c.Actor) && w.HasWarning(c.Actor) {
			todos = append(todos, show.Todo{Icon: ui.IconWorkflow, Title: "Someone has lost a credential that their step needs", Detail: w.Title, Href: w.Path()})
		}
	}
	return todos, err
}

func (p *Pages) webhookTodos(c *route.Call) (todos []show.Todo, err error) {
	if !c.Actor.Is(account.Admin) {
		return nil, nil
	}
	endpoints, err := p.Webhooks.Endpoints(c.Ctx, c.Actor)
	for _, e := range endpoints {
		if e.Failing() && e.PauseReason != webhook.ByAdmin {
			todos = append(todos, show.Todo{Icon: ui.IconWebhook, Title: "A webhook is failing", Detail: e.Host(), Href: webhooks.Path(e.ID)})
		}
	}
	return todos, err
}
