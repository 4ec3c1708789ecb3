package door

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
)

var actions = map[event.Type]webhook.Action{Created: webhook.Create, Updated: webhook.Update, Deleted: webhook.Destroy}

// notice is a webhook's data. It holds no PIN, card number, code or pass URL: a receiver that may see those fetches the resource.
type notice struct {
	Action   webhook.Action `json:"action"`
	ID       ID             `json:"id"`
	Resource string         `json:"resource"`
	Person   int64          `json:"person_id"`
	Kind     int64          `json:"credential_type_id"`
	Slug     Slug           `json:"slug"`
	Status   Status         `json:"status,omitzero"`
	Wallet   provider.Name  `json:"wallet_type,omitzero"`
}

// Publish queues the webhooks for changes to credentials.
func (s *Service) Publish(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return s.webhooks.Publish(ctx, tx, events[0].Org, slice.Map(events, func(e event.Event) webhook.Event {
		n := notice{Action: actions[e.Type], ID: ID(e.Subject), Resource: s.Site.URL("/api/3/credentials/" + e.Subject), Slug: Slug(e.Code)}
		return webhook.Event{
			Kind: webhook.AccessCredential, Person: e.Person,
			Change: webhook.Change{Action: n.Action, Resource: n.Resource, ResourceID: e.Subject, AccountID: e.Org},
			Data: func() (any, error) {
				err := tx.QueryRowContext(ctx, `
					SELECT p.number, k.number, coalesce(c.status, ''), coalesce(c.wallet_type, '')
					FROM people p JOIN access_kinds k ON k.org_id = p.org_id AND k.slug = ?
					LEFT JOIN access_credentials c ON c.id = ? AND c.deleted_at IS NULL WHERE p.id = ?`, n.Slug, n.ID, e.Person).
					Scan(&n.Person, &n.Kind, &n.Status, &n.Wallet)
				if err != nil {
					return nil, fmt.Errorf("describe access credential for a webhook: %w", err)
				}
				return n, nil
			},
		}
	})...)
}

// Acknowledge notes that an admin's program fetched a credential, deleted or not, which is how it answers a webhook.
func (s *Service) Acknowledge(ctx context.Context, by account.Actor, which ID, ackToken string) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return s.webhooks.Acknowledge(ctx, by.Org.ID, string(which), ackToken)
}
