// Package announce publishes what happens to grants and requests as webhooks.
package announce

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/webhook"
)

type grant struct {
	ID               id.Grant          `json:"id"`
	CredentialType   string            `json:"credentialType"`
	Person           webhook.Person    `json:"person"`
	Status           credential.Status `json:"status"`
	Source           credential.Source `json:"source"`
	Claims           credential.Claims `json:"claims"`
	Renews           id.Grant          `json:"renews,omitempty"`
	GrantedAt        time.Time         `json:"grantedAt"`
	ExpiresAt        time.Time         `json:"expiresAt,omitzero"`
	RevokedAt        time.Time         `json:"revokedAt,omitzero"`
	RevocationReason string            `json:"revocationReason,omitempty"`
}

type request struct {
	ID             id.Request     `json:"id"`
	CredentialType string         `json:"credentialType"`
	Person         webhook.Person `json:"person"`
	Status         review.Status  `json:"status"`
	RequestedAt    time.Time      `json:"requestedAt"`
	ResolvedAt     time.Time      `json:"resolvedAt,omitzero"`
	Comment        string         `json:"comment,omitempty"`
	Grant          id.Grant       `json:"grantId,omitempty"`
}

// Connect has the events published, each under its own name.
func Connect(events *event.Log, webhooks *webhook.Service, credentials *credential.Service) {
	loadGrant := func(ctx context.Context, tx bun.Tx, e event.Event) (grant, error) {
		g, err := credentials.LoadGrant(ctx, tx, e.Org, id.Grant(e.Subject))
		return grant{
			g.ID, g.Type.Value, webhook.PersonOf(g.Person), g.Status, g.Source, g.Claims.With(nil), g.Renews,
			g.GrantedAt.UTC(), g.ExpiresAt.UTC(), g.RevokedAt.UTC(), g.RevocationReason,
		}, err
	}
	claimed := func(e event.Event) bool { return e.Type == credential.GrantCreated && e.Kind == event.ByRecipient } // a wallet may be waiting
	events.FollowWhere(claimed, publishing(webhooks.PublishLater, loadGrant), credential.GrantCreated)
	events.FollowWhere(func(e event.Event) bool { return !claimed(e) }, publishing(webhooks.Publish, loadGrant),
		credential.GrantCreated, credential.GrantRevoked, credential.GrantExpired)

	events.Follow(publishing(webhooks.Publish, func(ctx context.Context, tx bun.Tx, e event.Event) (request, error) {
		r, err := review.LoadRequest(ctx, tx, e.Org, id.Request(e.Subject))
		return request{r.ID, r.Type.Value, webhook.PersonOf(r.Person), r.Status, r.RequestedAt.UTC(), r.ResolvedAt.UTC(), r.Comment, r.GrantID}, err
	}), review.Created, review.Decided)
}

type publisher func(context.Context, bun.Tx, id.Org, ...webhook.Event) error

func publishing[T any](publish publisher, load func(context.Context, bun.Tx, event.Event) (T, error)) event.Follower {
	return func(ctx context.Context, tx bun.Tx, events []event.Event) error {
		return publish(ctx, tx, events[0].Org, core.Map(events, func(e event.Event) webhook.Event {
			return webhook.Event{Kind: webhook.Kind(e.Type), Person: e.Person, Data: func() (any, error) { return load(ctx, tx, e) }}
		})...)
	}
}
