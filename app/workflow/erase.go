package workflow

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Erase removes the notes that a person left on steps, and opens their unfinished steps to others.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, source event.Source, person id.Person) error {
	_, err := tx.ExecContext(ctx, `SELECT FROM workflows WHERE id IN (SELECT workflow_id FROM workflow_steps WHERE assignee_id = ?)
		ORDER BY id FOR NO KEY UPDATE`, person)
	if err != nil {
		return fmt.Errorf("lock a person's workflows: %w", err)
	}
	if _, err := tx.ExecContext(ctx, "UPDATE workflow_steps SET note = '' WHERE assignee_id = ?", person); err != nil {
		return fmt.Errorf("erase notes on steps: %w", err)
	}
	var workflows []string
	err = tx.NewRaw(`UPDATE workflow_steps SET assignee_id = NULL, claimed_at = NULL, started_at = NULL,
			status = CASE status WHEN 'in_progress' THEN 'available' ELSE status END
		WHERE assignee_id = ? AND status <> 'completed' AND workflow_id IN (SELECT id FROM workflows WHERE ended_at IS NULL)
		RETURNING workflow_id`, person).Scan(ctx, &workflows)
	if err != nil {
		return fmt.Errorf("release a person's steps: %w", err)
	}
	return s.Events.Record(ctx, tx, source, slice.Map(workflows, func(workflow string) event.Event {
		return event.Event{Type: StepReleased, Subject: workflow, Person: person}
	})...)
}
