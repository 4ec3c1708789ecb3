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

// hook queues a link for the organisation's webhook, or says why it cannot.
func (p *post) hook(ctx context.Context, m Minted, o *offer.Offer) (problem string, err error) {
	if p.hooked == nil {
		takes, err := p.with.Webhooks.SendLinks(ctx, p.tx, p.org) // of none, which only asks
		if err != nil {
			return "", err
		}
		p.hooked = &takes
	}
	if !*p.hooked {
		return "No active webhook asks for the event " + string(webhook.InvitationLink) + ".", nil
	}
	var person id.Person
	if o != nil {
		person = o.PersonID
	}
	channel := m.Channel()
	p.links = append(p.links, webhook.Link{Ref: string(m.ID), Person: person, Data: hookData{
		ID: m.ID, Action: m.Action, Scope: m.Scope, Target: m.Target, Batch: m.BatchID, URL: p.Landing(m), ExpiresAt: m.ExpiresAt.UTC(),
		Recipient: m.Recipient(), Address: channel.Address, Config: channel.Config, Parameters: channel.Parameters, Context: m.Context,
	}})
	return "", nil
}

// posted tracks what the webhook's receiver said of each invitation.
func (s *Service) posted(ctx context.Context, tx bun.Tx, outcomes []webhook.Outcome) (err error) {
	for _, outcome := range outcomes {
		switch invitation := id.Invitation(outcome.Ref); {
		case outcome.State == webhook.Delivered:
			err = s.sent(ctx, tx, event.From(outcome.Org, event.ByChannel), Webhook, Arrived, []id.Invitation{invitation})
		case outcome.State == webhook.Pending:
			err = s.notSent(ctx, tx, invitation, DeliverySoftFailed, Transient, outcome.Reason)
		case outcome.Rejected:
			err = s.notSent(ctx, tx, invitation, DeliveryHardFailed, Rejected, outcome.Reason)
		default:
			err = s.notSent(ctx, tx, invitation, DeliveryAbandoned, Transient, outcome.Reason)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
