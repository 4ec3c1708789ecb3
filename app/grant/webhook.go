package grant

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/webhook"
)

// payload is a grant as webhooks describe it.
type payload struct {
	ID             id.Grant       `json:"id"`
	CredentialType string         `json:"credentialType"`
	Person         webhook.Person `json:"person"`
	Status         Status         `json:"status"`
	Source         Source         `json:"source"`
	HolderName     string         `json:"holderName"`
	Facts
	Claims           Claims    `json:"claims"`
	Renews           id.Grant  `json:"renews,omitempty"`
	Restores         id.Grant  `json:"restores,omitempty"`
	GrantedAt        time.Time `json:"grantedAt"`
	ExpiresAt        time.Time `json:"expiresAt,omitzero"`
	SuspendedAt      time.Time `json:"suspendedAt,omitzero"`
	SuspendedUntil   time.Time `json:"suspendedUntil,omitzero"`
	SuspensionReason string    `json:"suspensionReason,omitempty"`
	RevokedAt        time.Time `json:"revokedAt,omitzero"`
	RevocationReason string    `json:"revocationReason,omitempty"`
}

// WebhookPayloads describes the grants that events are about.
func (s *Service) WebhookPayloads(ctx context.Context, tx bun.Tx, events []event.Event) ([]any, error) {
	grants, err := s.LoadAll(ctx, tx, events[0].Org, Subjects(events))
	if err != nil {
		return nil, err
	}
	return slice.Map(grants, func(g Grant) any {
		return payload{
			ID: g.ID, CredentialType: g.Type.Value, Person: webhook.PersonOf(g.Person), Status: g.Status, Source: g.Source,
			HolderName: g.HolderName, Facts: g.Facts, Claims: g.Claims.With(nil), Renews: g.Renews, Restores: g.Restores,
			GrantedAt: g.GrantedAt.UTC(), ExpiresAt: g.ExpiresAt.UTC(),
			SuspendedAt: g.SuspendedAt.UTC(), SuspendedUntil: g.SuspendedUntil.UTC(), SuspensionReason: g.SuspensionReason,
			RevokedAt: g.RevokedAt.UTC(), RevocationReason: g.RevocationReason,
		}
	}), nil
}
