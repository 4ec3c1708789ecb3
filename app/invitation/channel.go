package invitation

import (
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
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
		a.Channel = Channel(c.Required("recipient", "address's channel", string(a.Channel), 50))
		a.Name = c.Line("name", "name", a.Name, 200)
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
		p.Config = c.Line(field, "configRef", p.Config, maxText)
		p.Address = c.Line(field, "addressOverride", p.Address, maxText)
		if p.Channel == Email && p.Address != "" {
			p.Address = c.Email(field, p.Address)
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
func (i *Invitation) giveUp(happened event.Type, kind FailureKind, reason Reason) (events []event.Event, next bool) {
	events = []event.Event{i.noted(happened, string(i.Channel().Channel), reason)}
	if kind != RecipientInvalid && i.Status.Live() && i.ChannelIndex+1 < len(i.Channels) {
		i.ChannelIndex++
		return append(events, i.noted(ChannelSwitched, string(i.Channel().Channel), "")), true
	}
	i.Delivery = Undelivered
	i.FailureKind = kind
	i.FailureReason = reason
	i.SealedToken = nil
	if i.Status == Pending || i.Status == Delivered { // one that has been opened got there some other way
		i.Status = Failed
		events = append(events, i.noted(HasFailed, "", reason))
	}
	return events, false
}
