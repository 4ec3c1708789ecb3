package workflow

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// lapsedClaim is a person who has unfinished steps of a workflow, and no longer holds a type that those require.
type lapsedClaim struct {
	Workflow ID        `bun:"workflow_id"`
	Title    string    `bun:"title"`
	Email    string    `bun:"proposer_email"`
	Name     string    `bun:"proposer_name"`
	Assignee id.Person `bun:"assignee_id"`
	Called   string    `bun:"assignee"`
	Type     string    `bun:"type_label"`
	Steps    []string  `bun:"steps,array"`
}

// WarnProposers mails the proposer of each live workflow in which someone has just lost a credential that their step
// needs. The claim itself stands: whether to release it is for the proposer to decide.
func (s *Service) WarnProposers(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var claims []lapsedClaim
	err := tx.NewRaw(`
		SELECT w.id AS workflow_id, w.title, proposer.email AS proposer_email, proposer.name AS proposer_name,
			p.id AS assignee_id, coalesce(nullif(p.name, ''), p.email, '') AS assignee, t.label AS type_label,
			array_agg(step.title ORDER BY step.step_order) AS steps
		FROM (SELECT DISTINCT person_id, type_id FROM grants WHERE id IN (?0)) lost
		JOIN workflow_steps step ON step.assignee_id = lost.person_id AND lost.type_id = ANY (step.required) AND step.status <> 'completed'
		JOIN workflows w ON w.id = step.workflow_id AND w.ended_at IS NULL
		JOIN people proposer ON proposer.id = w.proposer_id AND proposer.email IS NOT NULL AND proposer.disabled_at IS NULL
		JOIN people p ON p.id = lost.person_id AND p.erased_at IS NULL
		JOIN credential_types t ON t.id = lost.type_id
		WHERE NOT EXISTS (SELECT FROM grants g WHERE g.person_id = lost.person_id AND g.type_id = lost.type_id AND `+grant.SQLAt(grant.CountsSQL, "?1")+`)
		GROUP BY w.id, proposer.id, p.id, t.id`, bun.List(grant.Subjects(events)), s.Now()).Scan(ctx, &claims)
	if err != nil {
		return fmt.Errorf("find claims that have lost their credential: %w", err)
	}
	l := s.Language
	return s.accounts.Write(ctx, tx, events[0].Org, slice.Map(claims, func(c lapsedClaim) mail.Message {
		heading := l.Say("%s no longer holds %s", c.Called, c.Type)
		return mail.Message{
			// It is the assignee's details that the message holds.
			Topic: topicWorkflow, Ref: string(c.Workflow), Person: c.Assignee, To: c.Email, ToName: c.Name, Bulk: len(claims) > grant.BulkMail,
			Subject: heading, Heading: heading,
			Paragraphs: []string{l.Say("Their work in %s needs it. They keep what they have claimed, unless you release it for someone else.", c.Title)},
			Facts:      []mail.Fact{{Label: l.Say("Steps"), Value: message.List(c.Steps).In(l)}},
			Button:     mail.Button{Label: l.Say("Open the workflow"), URL: s.Site.URL(Workflow{ID: c.Workflow}.Path())},
		}
	})...)
}
