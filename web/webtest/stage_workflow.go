package webtest

import (
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/workflow"
)

func init() { dressers = append(dressers, dressWorkflow) }

func dressWorkflow(st *Stage) {
	w := apptest.Must(st.Workflows.Propose(st.Ctx, st.Proposer, workflow.Proposal{
		Title: "Clean-up-" + st.Org.Org.Slug,
		Roles: []workflow.RoleInput{{Key: "aider", Title: "First aider", Required: []string{st.Kind.Value}}},
		Steps: []workflow.StepInput{{Title: "Inspect", RoleKey: "aider"}, {Title: "Report", RoleKey: "aider"}},
	}))(st.T)
	apptest.Must(st.Workflows.Claim(st.Ctx, st.Improver, w.ID, w.Steps[0].ID))(st.T)
	st.Params["workflow_id"], st.Params["step_id"] = string(w.ID), string(w.Steps[0].ID)
	st.Bodies["POST /proposers/workflows"] = `{"title": "T", "roles": [{"id": "r", "title": "R", "required_credentials": ["` + st.Kind.Value +
		`"]}], "steps": [{"title": "S", "role_id": "r"}]}`
}
