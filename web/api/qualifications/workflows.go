package qualifications

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/web/route"
)

const (
	stepPath = "/workflows/:workflow_id/steps/:step_id"
	// maxProposals bounds the list of workflows for a caller who asks for no page.
	maxProposals = 1000
)

type wireWorkflow struct {
	ID          workflow.ID     `json:"id"`
	Title       string          `json:"title"`
	Description string          `json:"description"`
	Status      workflow.Status `json:"status"`
	StartAt     *time.Time      `json:"start_at"`
	Proposer    string          `json:"proposer_id"`
	CreatedAt   time.Time       `json:"created_at"`
	Roles       []wireRole      `json:"roles"`
	Steps       []wireStep      `json:"steps"`
}

type wireRole struct {
	ID       workflow.RoleID `json:"id"`
	Title    string          `json:"title"`
	Required []string        `json:"required_credentials"`
}

type wireStep struct {
	ID          workflow.StepID     `json:"id"`
	Order       int                 `json:"step_order"`
	Title       string              `json:"title"`
	Description string              `json:"description"`
	Role        workflow.RoleID     `json:"role_id"`
	Status      workflow.StepStatus `json:"status"`
	Assignee    *string             `json:"assigned_improver_id"`
	StartedAt   *time.Time          `json:"started_at"`
	CompletedAt *time.Time          `json:"completed_at"`
	Note        string              `json:"note"`
	Lapsed      []string            `json:"lapsed_credentials,omitempty"`
}

func valuesOf(types []grant.Type) []string {
	return slice.Map(types, func(t grant.Type) string { return t.Value })
}

func workflowFor(viewer account.Actor) func(workflow.Workflow) wireWorkflow {
	return func(w workflow.Workflow) wireWorkflow {
		return wireWorkflow{
			ID: w.ID, Title: w.Title, Description: w.Description, Status: w.Status,
			StartAt: route.NullableTime(w.StartAt), Proposer: w.Proposer.UserID(), CreatedAt: w.CreatedAt,
			Roles: slice.Map(w.Roles, func(r workflow.Role) wireRole {
				return wireRole{ID: r.ID, Title: r.Title, Required: valuesOf(r.Required)}
			}),
			Steps: slice.Map(w.Steps, func(s workflow.Step) wireStep {
				return wireStep{
					ID: s.ID, Order: s.Order, Title: s.Title, Description: s.Description, Role: s.RoleID, Status: s.Status,
					Assignee: route.Nullable(s.Assignee.UserID()), Note: s.Note, Lapsed: valuesOf(w.Lapsed(viewer, s)),
					StartedAt: route.NullableTime(s.StartedAt), CompletedAt: route.NullableTime(s.CompletedAt),
				}
			}),
		}
	}
}

type proposalBody struct {
	Title       string `json:"title"`
	Description string `json:"description"`
	StartAt     string `json:"start_at"`
	Roles       []struct {
		ClientID string   `json:"client_id"`
		ID       string   `json:"id"`
		Title    string   `json:"title"`
		Required []string `json:"required_credentials"`
	} `json:"roles"`
	Steps []struct {
		Title        string `json:"title"`
		Description  string `json:"description"`
		RoleClientID string `json:"role_client_id"`
		RoleID       string `json:"role_id"`
	} `json:"steps"`
}

func (h handlers) propose(c *route.Call) error {
	var body proposalBody
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	in := workflow.Proposal{Title: body.Title, Description: body.Description, StartAt: body.StartAt}
	keys := map[string]string{} // by id, for a role that has a client_id too
	for _, r := range body.Roles {
		if r.ID != "" {
			keys[r.ID] = r.ClientID
		}
		in.Roles = append(in.Roles, workflow.RoleInput{Key: cmp.Or(r.ClientID, r.ID), Title: r.Title, Required: r.Required})
	}
	for _, s := range body.Steps {
		in.Steps = append(in.Steps, workflow.StepInput{Title: s.Title, Description: s.Description, RoleKey: cmp.Or(s.RoleClientID, keys[s.RoleID], s.RoleID)})
	}
	w, err := h.Workflows.Propose(c.Ctx, c.Actor, in)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, workflowFor(c.Actor)(w))
}

func (h handlers) proposals(c *route.Call) error {
	window, err := bareWindow(c, maxProposals)
	if err != nil {
		return err
	}
	list, err := h.Workflows.Proposals(c.Ctx, c.Actor, workflow.AnyStage, window)
	if err != nil {
		return err
	}
	return writeBare(c, list, workflowFor(c.Actor))
}

func (h handlers) feed(c *route.Call) error {
	p, err := readPaging(c)
	if err != nil {
		return err
	}
	var feed workflow.Feed
	switch c.Query("scope") {
	case "":
		feed, err = h.Workflows.Feed(c.Ctx, c.Actor, p.window())
	case "mine":
		feed, err = h.Workflows.Assignments(c.Ctx, c.Actor, workflow.AnyStage, p.window())
	default:
		err = fault.Field("scope", "scope must be mine, or be left out.")
	}
	if err != nil {
		return err
	}
	p.Total = feed.Total
	return c.OK(struct {
		Active    []string       `json:"active_credentials"`
		Workflows []wireWorkflow `json:"workflows"`
		pageQuery
	}{valuesOf(feed.Held), slice.Map(feed.Items, workflowFor(c.Actor)), p})
}

func workflowID(c *route.Call) workflow.ID { return route.ID[workflow.ID](c, "workflow_id") }

func answerWorkflow(c *route.Call, w workflow.Workflow, err error) error {
	if err != nil {
		return err
	}
	return c.OK(workflowFor(c.Actor)(w))
}

func (h handlers) getWorkflow(c *route.Call) error {
	w, err := h.Workflows.Get(c.Ctx, c.Actor, workflowID(c))
	return answerWorkflow(c, w, err)
}

func (h handlers) cancelWorkflow(c *route.Call) error {
	w, err := h.Workflows.Cancel(c.Ctx, c.Actor, workflowID(c))
	return answerWorkflow(c, w, err)
}

func (h handlers) onStep(act func(context.Context, account.Actor, workflow.ID, workflow.StepID) (workflow.Workflow, error)) route.Handler {
	return func(c *route.Call) error {
		w, err := act(c.Ctx, c.Actor, workflowID(c), route.ID[workflow.StepID](c, "step_id"))
		return answerWorkflow(c, w, err)
	}
}

func (h handlers) completeStep(c *route.Call) error {
	var body struct {
		Note string `json:"note"`
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	w, err := h.Workflows.Complete(c.Ctx, c.Actor, workflowID(c), route.ID[workflow.StepID](c, "step_id"), body.Note)
	return answerWorkflow(c, w, err)
}
