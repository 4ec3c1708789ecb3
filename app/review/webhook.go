package review

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/webhook"
)

// payload is a request as webhooks describe it.
type payload struct {
	ID             id.Request     `json:"id"`
	CredentialType string         `json:"credentialType"`
	Person         webhook.Person `json:"person"`
	Status         Status         `json:"status"`
	RequestedAt    time.Time      `json:"requestedAt"`
	ResolvedAt     time.Time      `json:"resolvedAt,omitzero"`
	Comment        string         `json:"comment,omitempty"`
	Grant          id.Grant       `json:"grantId,omitempty"`
}

// WebhookPayload describes the request that an event is about.
func WebhookPayload(ctx context.Context, tx bun.Tx, e event.Event) (any, error) {
	r, err := LoadRequest(ctx, tx, e.Org, id.Request(e.Subject))
	if err != nil {
		return nil, err
	}
	return payload{
		ID: r.ID, CredentialType: r.Type.Value, Person: webhook.PersonOf(r.Person), Status: r.Status,
		RequestedAt: r.RequestedAt.UTC(), ResolvedAt: r.ResolvedAt.UTC(), Comment: r.Comment, Grant: r.GrantID,
	}, nil
}
