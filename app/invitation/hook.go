package invitation

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/webhook"
)

// hookData is the "data" of the webhook that carries a link.
type hookData struct {
	ID         id.Invitation `json:"invitationId"`
	Action     Action        `json:"action"`
	Scope      Scope         `json:"scope"`
	Target     string        `json:"targetId"`
	Batch      id.Batch      `json:"batchId,omitzero"`
	URL        string        `json:"url"`
	ExpiresAt  time.Time     `json:"expiresAt"`
	Recipient  []Address     `json:"recipient,omitzero"`
	Address    string        `json:"addressOverride,omitzero"`
	Config     string        `json:"configRef,omitzero"`
	Parameters Context       `json:"parameters,omitzero"`
	Context    Context       `json:"context,omitzero"`
}

// queueWebhook buffers a link for the organisation's webhook. It reports false if no endpoint takes links.
func (d *dispatcher) queueWebhook(ctx context.Context, m Minted, o *offer.Offer) (queued bool, err error) {
	if d.takesLinks == nil {
		takes, err := d.with.Webhooks.SendLinks(ctx, d.tx, d.org) // with no links, it only asks
		if err != nil {
			return false, err
		}
		d.takesLinks = &takes
	}
	if !*d.takesLinks {
		return false, nil
	}
	var person id.Person
	if o != nil {
		person = o.PersonID
	}
	channel := m.Channel()
	d.links = append(d.links, webhook.Link{Ref: string(m.ID), Person: person, Data: hookData{
		ID: m.ID, Action: m.Action, Scope: m.Scope, Target: m.Target, Batch: m.BatchID, URL: d.Landing(m), ExpiresAt: m.ExpiresAt.UTC(),
		Recipient: m.Recipient(), Address: channel.Address, Config: channel.Config, Parameters: channel.Parameters, Context: m.Context,
	}})
	return true, nil
}

// recordWebhookOutcomes records what the webhook's receiver said of each invitation.
func (s *Service) recordWebhookOutcomes(ctx context.Context, tx bun.Tx, outcomes []webhook.Outcome) error {
	for _, outcome := range outcomes {
		invitation := id.Invitation(outcome.Ref)
		reason := Reason(outcome.Reason)
		var err error
		switch {
		case outcome.State == webhook.Delivered:
			err = s.markSent(ctx, tx, event.From(outcome.Org, event.ByChannel), Webhook, Arrived, []id.Invitation{invitation})
		case outcome.State == webhook.Pending:
			err = s.markNotSent(ctx, tx, invitation, DeliverySoftFailed, Transient, reason)
		case outcome.Rejected:
			err = s.markNotSent(ctx, tx, invitation, DeliveryHardFailed, Rejected, reason)
		default:
			err = s.markNotSent(ctx, tx, invitation, DeliveryAbandoned, Transient, reason)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
