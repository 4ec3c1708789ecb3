package kit

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// draftsShown is how many unsent batches are listed one by one.
const draftsShown = 5

// Todos says what waits for the actor, on their home page.
func (k *Kit) Todos(c *route.Call) ([]show.Todo, error) {
	counts, err := k.Waiting(c)
	if err != nil {
		return nil, err
	}
	var todos []show.Todo
	add := func(n int, icon ui.IconName, href string, exact, over message.Message) {
		if n >= countLimit {
			todos = append(todos, show.Todo{Icon: icon, Title: ui.Words(c.Ctx, over), Href: href})
		} else if n > 0 {
			todos = append(todos, show.Todo{Icon: icon, Title: ui.Words(c.Ctx, exact), Href: href})
		}
	}
	requests, people, steps := counts[address.Queue], counts[address.People], counts[address.Tasks]
	add(requests, ui.IconInbox, address.Queue,
		message.Plural(requests, "%d request to review", "%d requests to review"),
		message.Plural(countLimit-1, "Over %d request to review", "Over %d requests to review"))
	add(people, ui.IconPersonAdd, address.RoleRequests,
		message.Plural(people, "%d person asks for a role", "%d people ask for a role"),
		message.Plural(countLimit-1, "Over %d person asks for a role", "Over %d people ask for a role"))
	add(counts[address.Photos], ui.IconImage, address.Photos,
		message.Plural(counts[address.Photos], "%d photo to approve", "%d photos to approve"),
		message.Plural(countLimit-1, "Over %d photo to approve", "Over %d photos to approve"))
	add(steps, ui.IconTasks, address.Tasks,
		message.Plural(steps, "%d step of yours is ready", "%d steps of yours are ready"),
		message.Plural(countLimit-1, "Over %d step of yours is ready", "Over %d steps of yours are ready"))
	for _, more := range []func(*route.Call) ([]show.Todo, error){k.requestTodos, k.draftTodos, k.workflowTodos, k.webhookTodos} {
		found, err := more(c)
		if err != nil {
			return nil, err
		}
		todos = append(todos, found...)
	}
	return todos, nil
}

func (k *Kit) requestTodos(c *route.Call) ([]show.Todo, error) {
	standings, err := k.Reviews.Catalogue(c.Ctx, c.Actor)
	if err != nil {
		return nil, err
	}
	var todos []show.Todo
	for _, s := range standings {
		if s.Pending != nil && s.Pending.Waiting {
			todos = append(todos, show.Todo{Icon: ui.IconMail, Title: Say(c, "Your request for %s needs something more", s.Type.Label), Href: address.MyRequest.For(s.Pending.ID)})
		} else if s.Renewable && s.Pending == nil && c.Actor.Holds(account.Improver) {
			expires := Say(c, "It expires on %s", s.Held.LastDay.Short())
			todos = append(todos, show.Todo{Icon: ui.IconRefresh, Title: Say(c, "Time to renew %s", s.Type.Label), Detail: expires, Href: address.CatalogueType.For(s.Type.Value)})
		}
	}
	return todos, nil
}

func (k *Kit) draftTodos(c *route.Call) ([]show.Todo, error) {
	if !c.Actor.Is(account.Issuer) {
		return nil, nil
	}
	drafts, err := k.Batches.List(c.Ctx, c.Actor, batch.Filter{Drafts: true}, paging.Window{Limit: draftsShown})
	return slice.Map(drafts.Items, func(b batch.Batch) show.Todo {
		return show.Todo{Icon: ui.IconSheet, Title: "A batch has not been sent", Detail: batches.Called(b), Href: batches.DraftPath(b)}
	}), err
}

func (k *Kit) workflowTodos(c *route.Call) ([]show.Todo, error) {
	if !c.Actor.Holds(account.Proposer) {
		return nil, nil
	}
	live, err := k.Workflows.Proposals(c.Ctx, c.Actor, workflow.Live, paging.Window{Limit: PageSize})
	if err != nil {
		return nil, err
	}
	var todos []show.Todo
	for _, w := range live.Items {
		if w.RunBy(c.Actor) && w.HasWarning(c.Actor) {
			todos = append(todos, show.Todo{Icon: ui.IconWorkflow, Title: "Someone has lost a credential that their step needs", Detail: w.Title, Href: w.Path()})
		}
	}
	return todos, nil
}

func (k *Kit) webhookTodos(c *route.Call) ([]show.Todo, error) {
	if !c.Actor.Is(account.Admin) {
		return nil, nil
	}
	endpoints, err := k.Webhooks.Endpoints(c.Ctx, c.Actor)
	if err != nil {
		return nil, err
	}
	var todos []show.Todo
	for _, e := range endpoints {
		if e.Failing() && e.PauseReason != webhook.ByAdmin {
			todos = append(todos, show.Todo{Icon: ui.IconWebhook, Title: "A webhook is failing", Detail: e.Host(), Href: address.Webhook.For(string(e.ID))})
		}
	}
	return todos, nil
}
