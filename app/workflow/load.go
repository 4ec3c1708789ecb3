package workflow

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

func (s *Service) load(ctx context.Context, q bun.IDB, query *bun.SelectQuery, org id.Org, workflow ID) (Workflow, error) {
	one := make([]Workflow, 1)
	if err := query.Model(&one[0]).Relation("Proposer").Where("w.org_id = ? AND w.id = ?", org, workflow).Scan(ctx); err != nil {
		return Workflow{}, fault.IfMissing(err, "There is no such workflow.")
	}
	err := s.fill(ctx, q, one)
	return one[0], err
}

// fill reads the roles and steps of workflows of one organisation.
func (s *Service) fill(ctx context.Context, q bun.IDB, workflows []Workflow) error {
	if len(workflows) == 0 {
		return nil
	}
	byID := map[ID]*Workflow{}
	ids := make([]ID, len(workflows))
	for i := range workflows {
		byID[workflows[i].ID] = &workflows[i]
		ids[i] = workflows[i].ID
	}
	types, err := grant.LoadTypes(ctx, q, workflows[0].Org)
	if err != nil {
		return err
	}
	var roles []Role
	err = q.NewSelect().Model(&roles).ColumnExpr("role.*, ARRAY(SELECT type_id FROM workflow_requirements WHERE role_id = role.id) AS required").
		Where("workflow_id IN (?)", bun.List(ids)).Order("position").Scan(ctx)
	if err != nil {
		return fmt.Errorf("load workflow roles: %w", err)
	}
	roleByID := map[RoleID]Role{}
	for _, role := range roles {
		role.Required = slices.DeleteFunc(slices.Clone(types), func(t grant.Type) bool { return !slices.Contains(role.RequiredID, t.ID) })
		roleByID[role.ID] = role
		byID[role.Workflow].Roles = append(byID[role.Workflow].Roles, role)
	}
	var steps []Step
	holds := q.NewSelect().Model((*grant.Grant)(nil)).Column("type_id").Apply(grant.CountingAt(s.Now())).
		Where("g.person_id = step.assignee_id AND g.type_id = ANY (step.required)")
	err = q.NewSelect().Model(&steps).ColumnExpr("step.*, ARRAY(?) AS assignee_holds", holds).Relation("Assignee").
		Where("workflow_id IN (?)", bun.List(ids)).Order("step_order").Scan(ctx)
	if err != nil {
		return fmt.Errorf("load workflow steps: %w", err)
	}
	for _, step := range steps {
		step.Role = roleByID[step.RoleID]
		byID[step.Workflow].Steps = append(byID[step.Workflow].Steps, step)
	}
	return nil
}
