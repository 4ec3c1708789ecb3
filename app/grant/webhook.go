package grant

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/webhook"
)

// payload is a grant as webhooks describe it.
type payload struct {
	ID               id.Grant       `json:"id"`
	CredentialType   string         `json:"credentialType"`
	Person           webhook.Person `json:"person"`
	Status           Status         `json:"status"`
	Source           Source         `json:"source"`
	Claims           Claims         `json:"claims"`
	Renews           id.Grant       `json:"renews,omitempty"`
	GrantedAt        time.Time      `json:"grantedAt"`
	ExpiresAt        time.Time      `json:"expiresAt,omitzero"`
	RevokedAt        time.Time      `json:"revokedAt,omitzero"`
	RevocationReason string         `json:"revocationReason,omitempty"`
}

// WebhookPayload describes the grant that an event is about.
func (s *Service) WebhookPayload(ctx context.Context, tx bun.Tx, e event.Event) (any, error) {
	g, err := s.LoadGrant(ctx, tx, e.Org, id.Grant(e.Subject))
	if err != nil {
		return nil, err
	}
	return payload{
		ID: g.ID, CredentialType: g.Type.Value, Person: webhook.PersonOf(g.Person),
		Status: g.Status, Source: g.Source, Claims: g.Claims.With(nil), Renews: g.Renews,
		GrantedAt: g.GrantedAt.UTC(), ExpiresAt: g.ExpiresAt.UTC(),
		RevokedAt: g.RevokedAt.UTC(), RevocationReason: g.RevocationReason,
	}, nil
}
