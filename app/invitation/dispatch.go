package invitation

import (
	"cmp"
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/webhook"
)

// dispatcher buffers the mail, webhooks and events of one organisation's deliveries, to write them in few statements.
type dispatcher struct {
	*Service
	tx   bun.Tx
	org  id.Org
	bulk bool

	letterhead offer.Offer // the organisation and its default profile, read when first needed
	types      map[id.Type]grant.Type
	messages   []mail.Message
	links      []webhook.Link
	takesLinks *bool // whether an endpoint takes links, asked when first needed
	events     []event.Event
}

func (s *Service) newDispatcher(tx bun.Tx, org id.Org, bulk bool) *dispatcher {
	return &dispatcher{Service: s, tx: tx, org: org, bulk: bulk, types: map[id.Type]grant.Type{}}
}

// route hands a link to the first channel that can take it, from the present one on. The offer may be nil.
func (d *dispatcher) route(ctx context.Context, m *Minted, o *offer.Offer) error {
	if len(m.Channels) == 0 {
		return nil
	}
	for {
		problem, err := d.tryChannel(ctx, m, o)
		if err != nil {
			return err
		}
		if problem == "" {
			return nil
		}
		events, next := m.giveUp(DeliveryHardFailed, ChannelMisconfigured, problem)
		d.events = append(d.events, events...)
		if !next {
			return nil
		}
	}
}

// tryChannel gives a link to the present channel, or says why that cannot take it.
func (d *dispatcher) tryChannel(ctx context.Context, m *Minted, o *offer.Offer) (problem Reason, err error) {
	channel := m.Channel()
	state := Queued
	switch channel.Channel {
	case Email:
		if cmp.Or(channel.Address, m.Email) == "" {
			return noEmailAddress, nil
		}
		about, err := d.about(ctx, m.Invitation, o)
		if err != nil {
			return "", err
		}
		d.messages = append(d.messages, d.letter(*m, about, d.bulk))
	case OutOfBand:
		state = Held
	case Webhook:
		queued, err := d.queueWebhook(ctx, *m, o)
		if err != nil {
			return "", err
		}
		if !queued {
			return noWebhook, nil
		}
	default:
		return unknownChannel + Reason(channel.Channel), nil
	}
	// The outbox and webhooks seal their own copies, so they need ours only if another channel may follow.
	m.Delivery = state
	m.SealedToken = nil
	if state == Held || m.ChannelIndex+1 < len(m.Channels) {
		m.SealedToken = d.Master.Seal(heldPurpose, []byte(m.Token))
	}
	if state == Queued {
		d.events = append(d.events, m.noted(DeliveryQueued, string(channel.Channel), ""))
	}
	return "", nil
}

// about returns the invitation's offer, or for one that has none a blank with the organisation, profile and type.
func (d *dispatcher) about(ctx context.Context, i Invitation, known *offer.Offer) (o offer.Offer, err error) {
	if known != nil {
		return *known, nil
	}
	if i.OfferID != "" {
		return d.offers.Load(ctx, d.tx, i.OfferID)
	}
	if d.letterhead.Org.ID == "" {
		d.letterhead, err = letterhead(ctx, d.tx, d.org)
		if err != nil {
			return o, err
		}
	}
	o = d.letterhead
	if i.TypeID == "" {
		return o, nil
	}
	if _, loaded := d.types[i.TypeID]; !loaded {
		t, err := grant.LoadType(ctx, d.tx, d.org, i.TypeID)
		if err != nil {
			return o, err
		}
		d.types[i.TypeID] = t
	}
	o.Type = d.types[i.TypeID]
	return o, nil
}

// letterhead is a blank offer with only the organisation and its default profile.
func letterhead(ctx context.Context, q bun.IDB, org id.Org) (o offer.Offer, err error) {
	o.Org, err = account.LoadOrg(ctx, q, org)
	if err != nil {
		return o, err
	}
	o.Profile, err = account.LoadProfile(ctx, q, org, "")
	return o, err
}

// flush writes what has been buffered.
func (d *dispatcher) flush(ctx context.Context, source event.Source) error {
	events, messages, links := d.events, d.messages, d.links
	d.events, d.messages, d.links = nil, nil, nil // Mint goes on to its next chunk with the same dispatcher
	if len(links) > 0 {
		queued, err := d.with.Webhooks.SendLinks(ctx, d.tx, d.org, links...)
		if err != nil {
			return err
		}
		if !queued {
			return fault.Conflict("The webhook for invitations has just been paused or changed. Try again.")
		}
	}
	if err := d.Events.Record(ctx, d.tx, source, events...); err != nil {
		return err
	}
	return d.Mail.Send(ctx, d.tx, messages...)
}

func (s *Service) unseal(i Invitation) (Minted, error) {
	token, err := s.Master.Open(heldPurpose, i.SealedToken)
	if err != nil {
		return Minted{}, fmt.Errorf("unseal the invitation's token: %w", err)
	}
	return Minted{Invitation: i, Token: secret.Token(token)}, nil
}
