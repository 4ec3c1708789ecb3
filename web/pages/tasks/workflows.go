package tasks

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/workflow"
	views "github.com/laurel-portal/laurel/views/tasks"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) workflowRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Workflows, route.Roles(account.Proposer, account.Auditor), p.workflowsPage),
		route.Get(address.NewWorkflow, route.Proposers, p.newWorkflowPage),
		route.Post(address.NewWorkflow, route.Proposers, p.proposeWorkflow),
		route.Get(address.WorkflowCancel.Route(), route.Proposers, p.cancelWorkflowPage),
		route.Post(address.WorkflowCancel.Route(), route.Proposers, p.cancelWorkflow),
	}
}

func (p pages) workflowsPage(c *route.Call) error {
	stage := workflow.Live
	if c.Query("show") == string(workflow.Ended) {
		stage = workflow.Ended
	}
	list, err := p.Workflows.Proposals(c.Ctx, c.Actor, stage, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Workflows", views.WorkflowsPage(c.Actor, stage, kit.Paged(c, list)))
}

// newWorkflowPage starts with one empty role and step, or with a copy of the workflow that ?like= names.
func (p pages) newWorkflowPage(c *route.Call) error {
	in := workflow.Proposal{Roles: make([]workflow.RoleInput, 1), Steps: []workflow.StepInput{{RoleKey: "0"}}}
	if like := c.Query("like"); like != "" {
		w, err := p.Workflows.Get(c.Ctx, c.Actor, route.AsID[workflow.ID](like))
		if err != nil {
			return err
		}
		in = w.Proposal()
	}
	return p.showBuilder(in)(c)
}

func (p pages) showBuilder(in workflow.Proposal) route.Handler {
	return func(c *route.Call) error {
		types, err := p.Grants.Types(c.Ctx, c.Actor.Org.ID)
		if err != nil {
			return err
		}
		f := kit.Form(c, nil)
		f.Values = proposalValues(in)
		return p.Show(c, "New workflow", views.BuilderPage(views.Builder{Proposal: in, Types: types, Form: f}))
	}
}

func proposalValues(in workflow.Proposal) url.Values {
	v := kit.Values("title", in.Title, "description", in.Description, "start_at", in.StartAt)
	for i, role := range in.Roles {
		v.Set(workflow.Field("roles", i, "title"), role.Title)
		v[workflow.Field("roles", i, "required")] = role.Required
	}
	for i, step := range in.Steps {
		v.Set(workflow.Field("steps", i, "title"), step.Title)
		v.Set(workflow.Field("steps", i, "description"), step.Description)
		v.Set(workflow.Field("steps", i, "role"), step.RoleKey)
	}
	return v
}

// readProposal keys each role by its place in the form.
func readProposal(c *route.Call) workflow.Proposal {
	posted := c.Request.PostForm
	in := workflow.Proposal{Title: posted.Get("title"), Description: posted.Get("description"), StartAt: posted.Get("start_at")}
	for i := 0; i <= workflow.MaxRoles && posted.Has(workflow.Field("roles", i, "title")); i++ {
		in.Roles = append(in.Roles, workflow.RoleInput{
			Key: strconv.Itoa(i), Title: posted.Get(workflow.Field("roles", i, "title")), Required: posted[workflow.Field("roles", i, "required")],
		})
	}
	for i := 0; i <= workflow.MaxSteps && posted.Has(workflow.Field("steps", i, "title")); i++ {
		get := func(part string) string { return posted.Get(workflow.Field("steps", i, part)) }
		in.Steps = append(in.Steps, workflow.StepInput{Title: get("title"), Description: get("description"), RoleKey: get("role")})
	}
	return in
}

// editProposal applies one of the builder's buttons: "add-step", "remove-role 2", "move-up 1".
func editProposal(in *workflow.Proposal, edit string) {
	verb, place, _ := strings.Cut(edit, " ")
	n, _ := strconv.Atoi(place) // 0 for the verbs that take no place
	switch {
	case n < 0:
	case verb == "add-role":
		in.Roles = append(in.Roles, workflow.RoleInput{})
	case verb == "add-step":
		in.Steps = append(in.Steps, workflow.StepInput{RoleKey: strconv.Itoa(len(in.Roles) - 1)})
	case verb == "remove-step" && n < len(in.Steps):
		in.Steps = slices.Delete(in.Steps, n, n+1)
	case verb == "move-up" && n > 0 && n < len(in.Steps):
		in.Steps[n-1], in.Steps[n] = in.Steps[n], in.Steps[n-1]
	case verb == "remove-role" && n < len(in.Roles):
		in.Roles = slices.Delete(in.Roles, n, n+1)
		for i, step := range in.Steps {
			role, err := strconv.Atoi(step.RoleKey)
			switch {
			case err != nil, role == n: // it had no role, or the one removed
				in.Steps[i].RoleKey = ""
			case role > n:
				in.Steps[i].RoleKey = strconv.Itoa(role - 1)
			}
		}
	}
}

func (p pages) proposeWorkflow(c *route.Call) error {
	in := readProposal(c)
	if edit := c.PostForm("edit"); edit != "" {
		editProposal(&in, edit)
		return p.showBuilder(in)(c)
	}
	w, err := p.Workflows.Propose(c.Ctx, c.Actor, in)
	return p.Finish(c, err, p.showBuilder(in), w.Path(), "The workflow is open. Those who are qualified can claim its steps now.")
}

func (p pages) cancelWorkflowPage(c *route.Call) error {
	w, err := p.workflowInPath(c)
	if err != nil {
		return err
	}
	if !w.Live() || !w.RunBy(c.Actor) {
		return p.Redirect(c, w.Path(), "")
	}
	return p.Show(c, "Cancel "+w.Title, views.Cancel(w))
}

func (p pages) cancelWorkflow(c *route.Call) error {
	w, err := p.Workflows.Cancel(c.Ctx, c.Actor, route.ID[workflow.ID](c, "workflow_id"))
	return p.Finish(c, err, p.workflowPage, w.Path(), "The workflow is cancelled.")
}
