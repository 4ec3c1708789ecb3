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
	WaitingOn      string         `json:"waitingOn,omitempty"`
	Withdrawn      bool           `json:"withdrawn,omitempty"`
	Corrects       id.Grant       `json:"corrects,omitempty"`
	RequestedAt    time.Time      `json:"requestedAt"`
	ResolvedAt     time.Time      `json:"resolvedAt,omitzero"`
	Comment        string         `json:"comment,omitempty"`
	Grant          id.Grant       `json:"grantId,omitempty"`
}

// WaitingOn is "requester" while an issuer waits for more, and otherwise "".
func (r Request) WaitingOn() string {
	if r.Waiting {
		return "requester"
	}
	return ""
}

// WebhookPayloads describes the requests that events are about.
func WebhookPayloads(ctx context.Context, tx bun.Tx, events []event.Event) ([]any, error) {
	payloads := make([]any, len(events))
	for i, e := range events {
		r, err := LoadRequest(ctx, tx, e.Org, id.Request(e.Subject))
		if err != nil {
			return nil, err
		}
		payloads[i] = payload{
			ID: r.ID, CredentialType: r.Type.Value, Person: webhook.PersonOf(r.Person), Status: r.Status,
			WaitingOn: r.WaitingOn(), Withdrawn: r.Withdrawn, Corrects: r.Corrects,
			RequestedAt: r.RequestedAt.UTC(), ResolvedAt: r.ResolvedAt.UTC(), Comment: r.Comment, Grant: r.GrantID,
		}
	}
	return payloads, nil
}
