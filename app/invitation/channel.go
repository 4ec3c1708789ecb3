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

// Channel is a way for a link to reach its recipient. One that Laurel does not have counts as misconfigured.
type Channel string

const (
	Email     Channel = "email"
	OutOfBand Channel = "out-of-band"
	Webhook   Channel = "webhook"
)

// Address is where a channel finds the recipient. It is stored as this JSON.
type Address struct {
	Channel Channel `json:"channel"`
	Address string  `json:"address"`
	Name    string  `json:"displayName,omitzero"`
}

// Preference is one channel to try. It is stored as this JSON.
type Preference struct {
	Channel    Channel `json:"channel"`
	Address    string  `json:"addressOverride,omitzero"`
	Config     string  `json:"configRef,omitzero"`
	Parameters Context `json:"parameters,omitzero"`
}

// FailureKind says why a delivery failed.
type FailureKind string

const (
	RecipientInvalid     FailureKind = "RECIPIENT_INVALID" // no other channel is tried
	ChannelMisconfigured FailureKind = "CHANNEL_MISCONFIGURED"
	Transient            FailureKind = "TRANSIENT" // and it lasted until we gave up
	Rejected             FailureKind = "REJECTED"
)

const heldPurpose secret.Purpose = "invitation-link"

func checkRecipient(c *fault.Check, addresses []Address) []Address {
	if len(addresses) > maxAddresses {
		c.Add("recipient", "A recipient may have %d addresses at most.", maxAddresses)
		return nil
	}
	for n := range addresses {
		a := &addresses[n]
		a.Channel, a.Name = Channel(c.Required("recipient", "address's channel", string(a.Channel), 50)), c.Line("name", "name", a.Name, 200)
		if a.Channel == Email {
			a.Address = c.Email("email", a.Address)
		} else {
			a.Address = c.Required("recipient", "recipient's address", a.Address, maxText)
		}
	}
	return addresses
}

func checkChannels(c *fault.Check, channels []Preference) []Preference {
	const field = "channelPreferences"
	if len(channels) > maxChannels {
		c.Add(field, "Name %d channels at most.", maxChannels)
		return nil
	}
	for n := range channels {
		p := &channels[n]
		p.Channel = Channel(c.Required(field, "channel", string(p.Channel), 50))
		p.Config, p.Address = c.Line(field, "configRef", p.Config, maxText), c.Line(field, "addressOverride", p.Address, maxText)
		if p.Channel == Email && p.Address != "" {
			c.Email(field, p.Address)
		}
		if p.Parameters.size() > MaxContext {
			c.Add(field, "A channel's parameters must be %d KiB or less.", MaxContext>>10)
		}
	}
	return channels
}

// Channel is the one in use, or the last that was tried. It is zero if none was named.
func (i Invitation) Channel() Preference {
	if len(i.Channels) == 0 {
		return Preference{}
	}
	return i.Channels[i.ChannelIndex]
}

// giveUp notes that the present channel has failed for good, and moves to the next if there is one to try.
func (i *Invitation) giveUp(happened event.Type, kind FailureKind, reason string) (events []event.Event, next bool) {
	events = []event.Event{i.noted(happened, string(i.Channel().Channel), reason)}
	if kind != RecipientInvalid && i.Status.Live() && i.ChannelIndex+1 < len(i.Channels) {
		i.ChannelIndex++
		return append(events, i.noted(ChannelSwitched, string(i.Channel().Channel), "")), true
	}
	i.Delivery, i.FailureKind, i.FailureReason, i.SealedToken = Undelivered, kind, reason, nil
	if i.Status == Pending || i.Status == Delivered { // one that has been opened got there some other way
		i.Status, events = Failed, append(events, i.noted(HasFailed, "", reason))
	}
	return events, false
}

// post gathers what the deliveries of one organisation put in a transaction, to write it in few statements.
type post struct {
	*Service
	tx   bun.Tx
	org  id.Org
	bulk bool

	letterhead offer.Offer // the organisation and its default profile, read when first needed
	types      map[id.Type]grant.Type
	messages   []mail.Message
	links      []webhook.Link
	hooked     *bool // whether an endpoint takes links, asked when first needed
	events     []event.Event
}

func (s *Service) newPost(tx bun.Tx, org id.Org, bulk bool) *post {
	return &post{Service: s, tx: tx, org: org, bulk: bulk, types: map[id.Type]grant.Type{}}
}

// route hands a link to the first channel that can take it, from the present one on. The offer may be nil.
func (p *post) route(ctx context.Context, m *Minted, o *offer.Offer) error {
	for next := len(m.Channels) > 0; next; {
		problem, err := p.hand(ctx, m, o)
		if err != nil {
			return err
		}
		if problem == "" {
			return nil
		}
		var events []event.Event
		events, next = m.giveUp(DeliveryHardFailed, ChannelMisconfigured, problem)
		p.events = append(p.events, events...)
	}
	return nil
}

// hand gives a link to the present channel, or says why that cannot take it.
func (p *post) hand(ctx context.Context, m *Minted, o *offer.Offer) (problem string, err error) {
	channel, state := m.Channel(), Queued
	switch channel.Channel {
	case Email:
		if cmp.Or(channel.Address, m.Email) == "" {
			return "The recipient has no email address.", nil
		}
		about, err := p.about(ctx, m.Invitation, o)
		if err != nil {
			return "", err
		}
		p.messages = append(p.messages, p.letter(*m, about, p.bulk))
	case OutOfBand:
		state = Held
	case Webhook:
		if problem, err := p.hook(ctx, *m, o); problem != "" || err != nil {
			return problem, err
		}
	default:
		return fmt.Sprintf("Laurel has no channel named %q.", channel.Channel), nil
	}
	// The outbox and webhooks seal their own copies, so they need ours only if another channel may follow.
	m.Delivery, m.SealedToken = state, nil
	if state == Held || m.ChannelIndex+1 < len(m.Channels) {
		m.SealedToken = p.Master.Seal(heldPurpose, []byte(m.Token))
	}
	if state == Queued {
		p.events = append(p.events, m.noted(DeliveryQueued, string(channel.Channel), ""))
	}
	return "", nil
}

// about returns the invitation's offer, or for one that has none a blank with the organisation, profile and type.
func (p *post) about(ctx context.Context, i Invitation, known *offer.Offer) (o offer.Offer, err error) {
	if known != nil {
		return *known, nil
	}
	if i.OfferID != "" {
		return p.offers.Load(ctx, p.tx, i.OfferID)
	}
	if p.letterhead.Org.ID == "" {
		p.letterhead, err = letterhead(ctx, p.tx, p.org)
		if err != nil {
			return o, err
		}
	}
	if _, read := p.types[i.TypeID]; !read && i.TypeID != "" {
		p.types[i.TypeID], err = grant.LoadType(ctx, p.tx, p.org, i.TypeID)
	}
	o = p.letterhead
	o.Type = p.types[i.TypeID]
	return o, err
}

func letterhead(ctx context.Context, q bun.IDB, org id.Org) (o offer.Offer, err error) {
	o.Org, err = account.LoadOrg(ctx, q, org)
	if err == nil {
		o.Profile, err = account.LoadProfile(ctx, q, org, "")
	}
	return o, err
}

func (p *post) flush(ctx context.Context, source event.Source) error {
	events, messages, links := p.events, p.messages, p.links
	p.events, p.messages, p.links = nil, nil, nil
	if len(links) > 0 {
		if queued, err := p.with.Webhooks.SendLinks(ctx, p.tx, p.org, links...); err != nil {
			return err
		} else if !queued {
			return fault.Conflict("The webhook for invitations has just been paused or changed. Try again.")
		}
	}
	if err := p.Events.Record(ctx, p.tx, source, events...); err != nil {
		return err
	}
	return p.Mail.Send(ctx, p.tx, messages...)
}

func (s *Service) unseal(i Invitation) (Minted, error) {
	token, err := s.Master.Open(heldPurpose, i.SealedToken)
	return Minted{i, secret.Token(token)}, err
}
