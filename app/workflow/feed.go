package workflow

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

// Get returns a workflow to those who propose, do or audit work.
func (s *Service) Get(ctx context.Context, by account.Actor, workflow ID) (Workflow, error) {
	if err := by.Require(account.Improver, account.Proposer, account.Auditor); err != nil {
		return Workflow{}, err
	}
	return s.load(ctx, s.DB, s.DB.NewSelect(), by.Org.ID, workflow)
}

// list returns the newest first, after whatever order narrow sets.
func (s *Service) list(ctx context.Context, org id.Org, w paging.Window, narrow func(*bun.SelectQuery)) (paging.List[Workflow], error) {
	var workflows []Workflow
	query := s.DB.NewSelect().Model(&workflows).Relation("Proposer").Where("w.org_id = ?", org)
	narrow(query)
	list, err := paging.Page(ctx, query.OrderExpr("w.created_at DESC, w.id DESC"), &workflows, w)
	if err != nil {
		return list, err
	}
	return list, s.fill(ctx, s.DB, list.Items)
}

// Stage narrows a list to the workflows that are still live, or to those that are not.
type Stage string

const (
	AnyStage Stage = ""
	Live     Stage = "live"
	Ended    Stage = "ended"
)

func (stage Stage) narrow(q *bun.SelectQuery) {
	if stage == Live {
		q.Where("w.ended_at IS NULL")
	} else if stage != AnyStage {
		q.Where("w.ended_at IS NOT NULL")
	}
}

// Proposals lists the workflows that the actor proposed. Admins and auditors see everyone's.
func (s *Service) Proposals(ctx context.Context, by account.Actor, stage Stage, w paging.Window) (paging.List[Workflow], error) {
	if err := by.Require(account.Proposer, account.Auditor); err != nil {
		return paging.List[Workflow]{}, err
	}
	return s.list(ctx, by.Org.ID, w, func(q *bun.SelectQuery) {
		stage.narrow(q)
		if !by.Is(account.Auditor) {
			q.Where("w.proposer_id = ?", by.Person)
		}
	})
}

// Feed is work for an improver, with the credentials that it was chosen by.
type Feed struct {
	paging.List[Workflow]
	Held []grant.Type
}

func (s *Service) feed(ctx context.Context, by account.Actor, w paging.Window, narrow func(*bun.SelectQuery, []id.Type)) (f Feed, err error) {
	if err := by.Require(account.Improver); err != nil {
		return f, err
	}
	f.Held, err = s.grants.HeldTypes(ctx, s.DB, by.Person)
	if err != nil {
		return f, err
	}
	f.List, err = s.list(ctx, by.Org.ID, w, func(q *bun.SelectQuery) { narrow(q, IDs(f.Held)) })
	return f, err
}

// Feed lists the workflows with an unclaimed step for which the actor holds every required credential.
func (s *Service) Feed(ctx context.Context, by account.Actor, w paging.Window) (Feed, error) {
	return s.feed(ctx, by, w, func(q *bun.SelectQuery, held []id.Type) {
		q.Where(`w.ended_at IS NULL AND EXISTS (
			SELECT FROM workflow_steps WHERE workflow_id = w.id AND assignee_id IS NULL AND required <@ ?::uuid[])`, pgdialect.Array(held))
	})
}

// Assignments lists the workflows in which the actor has claimed a step. Live means that one of theirs is still to do.
func (s *Service) Assignments(ctx context.Context, by account.Actor, stage Stage, w paging.Window) (Feed, error) {
	return s.feed(ctx, by, w, func(q *bun.SelectQuery, _ []id.Type) {
		const toDo = "w.ended_at IS NULL AND w.id IN (SELECT workflow_id FROM workflow_steps WHERE assignee_id = ? AND status <> 'completed')"
		q.Where("w.id IN (SELECT workflow_id FROM workflow_steps WHERE assignee_id = ?)", by.Person)
		if stage == Live {
			q.Where(toDo, by.Person)
		} else if stage == Ended {
			q.Where("NOT ("+toDo+")", by.Person)
		}
	})
}

// Ready counts the actor's steps that they could be working on now.
func (s *Service) Ready(ctx context.Context, by account.Actor) (n int, err error) {
	err = s.DB.QueryRowContext(ctx, `SELECT count(*) FROM workflow_steps s JOIN workflows w ON w.id = workflow_id
		WHERE assignee_id = ? AND s.status IN ('available', 'in_progress') AND w.ended_at IS NULL`, by.Person).Scan(&n)
	if err != nil {
		return 0, fmt.Errorf("count ready steps: %w", err)
	}
	return n, nil
}

// Unlock is work that one more credential would bring nearer.
type Unlock struct {
	TypeID  id.Type `bun:"type_id"`
	Steps   int     `bun:"steps"` // unclaimed ones that require the type
	Alone   int     `bun:"alone"` // those of them for which nothing else is missing
	Example string  `bun:"example"`
}

// unlockHorizon is how many of the newest live workflows Unlockable looks at.
const unlockHorizon = 200

// Unlockable names the credentials whose lack keeps the actor from unclaimed steps, the most useful first.
func (s *Service) Unlockable(ctx context.Context, by account.Actor, held []grant.Type) ([]Unlock, error) {
	var unlocks []Unlock
	err := s.DB.NewRaw(`
		SELECT type_id, count(*) AS steps, count(*) FILTER (WHERE array_remove(s.required, type_id) <@ ?1::uuid[]) AS alone,
			(array_agg(w.title ORDER BY w.created_at DESC))[1] AS example
		FROM (SELECT * FROM workflows WHERE org_id = ?0 AND ended_at IS NULL ORDER BY created_at DESC LIMIT ?2) w
		JOIN workflow_steps s ON s.workflow_id = w.id AND s.assignee_id IS NULL, unnest(s.required) AS type_id
		WHERE type_id <> ALL (?1::uuid[]) GROUP BY type_id ORDER BY alone DESC, steps DESC, type_id`,
		by.Org.ID, pgdialect.Array(IDs(held)), unlockHorizon).Scan(ctx, &unlocks)
	if err != nil {
		return nil, fmt.Errorf("find work that a credential would unlock: %w", err)
	}
	return unlocks, nil
}
