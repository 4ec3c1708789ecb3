package workflow

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Limits on one workflow.
const (
	MaxRoles = 50
	MaxSteps = 200
)

// Proposal describes a new workflow.
type Proposal struct {
	Title, Description string
	StartAt            string // an RFC 3339 time, a day in the organisation's zone, or nothing
	Roles              []RoleInput
	Steps              []StepInput
}

// RoleInput is a role, under a key of the caller's choosing.
type RoleInput struct {
	Key, Title string
	Required   []string // types' values
}

// StepInput is a step, which names its role by key.
type StepInput struct{ Title, Description, RoleKey string }

// Field is the name of one input of the nth of the "roles" or "steps", from 0.
func Field(list string, n int, part string) string { return fmt.Sprintf("%s.%d.%s", list, n, part) }

// Propose creates a workflow, which is open at once.
func (s *Service) Propose(ctx context.Context, by account.Actor, in Proposal) (Workflow, error) {
	if err := by.Require(account.Proposer); err != nil {
		return Workflow{}, err
	}
	if len(in.Roles) > MaxRoles || len(in.Steps) > MaxSteps {
		return Workflow{}, fault.OverLimit("A workflow can have at most %d roles and %d steps.", MaxRoles, MaxSteps)
	}
	types, err := s.grants.Types(ctx, by.Org.ID)
	if err != nil {
		return Workflow{}, err
	}
	var c fault.Check
	w := Workflow{
		ID: id.New[ID](), Org: by.Org.ID, Status: Open, ProposerID: by.Person, CreatedAt: s.Now(),
		Title: c.Required("title", "workflow's title", in.Title, 200), Description: c.Text("description", "description", in.Description, 5000),
	}
	if in.StartAt != "" {
		w.StartAt = readStart(&c, by.Org, in.StartAt)
	}
	roles := w.addRoles(&c, in.Roles, types)
	w.addSteps(&c, in.Steps, roles)
	if err := c.Err(); err != nil {
		return Workflow{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Workflow, error) {
		err := insert(ctx, tx, w)
		if db.IsForeignKey(err) {
			return w, fault.Invalid("One of the required credential types has just been deleted.")
		}
		if err != nil {
			return w, err
		}
		if err := s.Events.Record(ctx, tx, by.Source(), w.event(Proposed)); err != nil {
			return w, err
		}
		return s.load(ctx, tx, tx.NewSelect(), w.Org, w.ID)
	})
}

func readStart(c *fault.Check, org account.Org, text string) time.Time {
	start, err := time.Parse(time.RFC3339, text)
	if err != nil {
		start, err = time.ParseInLocation(time.DateOnly, text, org.Location())
	}
	valid := err == nil && start.Year() >= 2000 && start.Year() <= 9000
	if !valid {
		c.Add("start_at", "The start (start_at) must be a date such as 2026-03-31, or an RFC 3339 time.")
	}
	return start
}

func (w *Workflow) addRoles(c *fault.Check, inputs []RoleInput, types []grant.Type) map[string]Role {
	if len(inputs) == 0 {
		c.Add("roles", "Add at least one role.")
	}
	byKey := map[string]Role{}
	for i, in := range inputs {
		role := Role{ID: id.New[RoleID](), Workflow: w.ID, Position: i, RequiredID: []id.Type{}}
		role.Title = c.Required(Field("roles", i, "title"), "title of role %d", in.Title, 200, i+1)
		for _, value := range slices.Compact(slices.Sorted(slices.Values(in.Required))) {
			if found := slices.IndexFunc(types, func(t grant.Type) bool { return t.Value == value }); found >= 0 {
				role.RequiredID = append(role.RequiredID, types[found].ID)
			} else {
				c.Add(Field("roles", i, "required"), "Role %d requires %.64q, which is not a credential type.", i+1, value)
			}
		}
		if _, taken := byKey[in.Key]; taken || in.Key == "" {
			c.Add(Field("roles", i, "client_id"), "Role %d needs a client_id of its own, for steps to name it by.", i+1)
		}
		byKey[in.Key] = role
		w.Roles = append(w.Roles, role)
	}
	return byKey
}

func (w *Workflow) addSteps(c *fault.Check, inputs []StepInput, roles map[string]Role) {
	if len(inputs) == 0 {
		c.Add("steps", "Add at least one step.")
	}
	for i, in := range inputs {
		title := c.Required(Field("steps", i, "title"), "title of step %d", in.Title, 200, i+1)
		description := c.Text(Field("steps", i, "description"), "description of step %d", in.Description, 2000, i+1)
		role, known := roles[in.RoleKey]
		if !known {
			c.Add(Field("steps", i, "role"), "Step %d must have one of this workflow's roles.", i+1)
		}
		step := Step{ID: id.New[StepID](), Workflow: w.ID, RoleID: role.ID, Order: i + 1, Title: title, Description: description, Required: role.RequiredID, Status: Locked}
		if i == 0 {
			step.Status = Available
		}
		w.Steps = append(w.Steps, step)
	}
}

func insert(ctx context.Context, tx bun.Tx, w Workflow) error {
	type requirement struct {
		bun.BaseModel `bun:"table:workflow_requirements"`
		Role          RoleID  `bun:"role_id"`
		Type          id.Type `bun:"type_id"`
	}
	var requirements []requirement
	for _, role := range w.Roles {
		for _, t := range role.RequiredID {
			requirements = append(requirements, requirement{Role: role.ID, Type: t})
		}
	}
	rows := []any{&w, &w.Roles, &w.Steps}
	if len(requirements) > 0 {
		rows = append(rows, &requirements)
	}
	for _, model := range rows {
		if _, err := tx.NewInsert().Model(model).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store workflow: %w", err)
		}
	}
	return nil
}

// Proposal returns what would propose the same work again, with each role keyed by its place.
func (w Workflow) Proposal() Proposal {
	in := Proposal{Title: w.Title, Description: w.Description}
	for _, role := range w.Roles {
		required := slice.Map(role.Required, func(t grant.Type) string { return t.Value })
		in.Roles = append(in.Roles, RoleInput{Key: strconv.Itoa(role.Position), Title: role.Title, Required: required})
	}
	for _, step := range w.Steps {
		in.Steps = append(in.Steps, StepInput{step.Title, step.Description, strconv.Itoa(step.Role.Position)})
	}
	return in
}
