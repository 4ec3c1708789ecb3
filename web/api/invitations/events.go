package invitations

import (
	"cmp"
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web/route"
)

// eventTypes are the interface's names for our events. Any other is named like them, from its own.
var eventTypes = map[event.Type]string{
	issuance.Offered:     "invitation-offered",
	issuance.TokenIssued: "invitation-token-exchanged",
	issuance.Collected:   "invitation-redeemed",
}

var hyphenate = strings.NewReplacer(".", "-", "_", "-")

var actorKinds = map[event.ActorKind]string{
	event.ByPerson: "OPERATOR", event.BySystem: "SYSTEM", event.ByRecipient: "RECIPIENT", event.ByExternal: "EXTERNAL", event.ByChannel: "CHANNEL",
}

type timelineEvent struct {
	ID         string       `json:"id"`
	Type       string       `json:"type"`
	OccurredAt time.Time    `json:"occurredAt"`
	ActorKind  string       `json:"actorKind"`
	Actor      *id.Person   `json:"actorId"`
	Payload    eventPayload `json:"payload"`
}

type eventPayload struct {
	Channel     string        `json:"channel,omitempty"`
	Code        string        `json:"code,omitempty"`
	Reason      string        `json:"reason,omitempty"`
	Replaces    id.Invitation `json:"replacesInvitationId,omitempty"`
	ReplacedBy  id.Invitation `json:"replacedByInvitationId,omitempty"`
	Correlation string        `json:"correlationId,omitempty"`
}

// events writes the array a chunk at a time, since a poster's has no useful bound.
func (h handlers) events(c *route.Call) error {
	i, err := h.Invitations.Get(c.Ctx, c.Actor, invitationID(c))
	if err != nil {
		return err
	}
	c.Header("Content-Type", "application/json")
	opening := byte('[')
	err = h.Invitations.Trail(c.Ctx, i, func(entries []event.Entry) error {
		array, err := json.Marshal(timelineOf(i, entries))
		if err != nil {
			return err
		}
		array[0] = opening
		opening = ',' // later chunks continue the same array
		_, err = c.Writer.Write(array[:len(array)-1])
		return err
	})
	if err != nil {
		return err
	}
	if !c.Writer.Written() {
		return c.OK([]timelineEvent{})
	}
	_, err = c.Writer.WriteString("]\n")
	return err
}

func timelineOf(i invitation.Invitation, entries []event.Entry) (timeline []timelineEvent) {
	for _, e := range entries {
		wire := timelineEvent{
			ID: strconv.FormatInt(e.ID, 10), Type: cmp.Or(eventTypes[e.Type], hyphenate.Replace(string(e.Type))), OccurredAt: e.At.UTC(),
			ActorKind: actorKinds[e.Kind], Actor: route.Nullable(e.Actor), Payload: eventPayload{Reason: e.Note, Correlation: e.Correlation},
		}
		switch {
		case e.Type == invitation.Created:
			wire.Payload.Replaces = i.Replaces
		case e.Type == invitation.WasRevoked || e.Type == invitation.WasReplaced:
			wire.Payload.ReplacedBy = i.ReplacedBy
		case strings.HasPrefix(wire.Type, "delivery-"):
			wire.Payload.Channel = e.Code
		default:
			wire.Payload.Code = e.Code
		}
		timeline = append(timeline, wire)
		// Asking for delivery is part of minting, and is stored with it: a row less for each of a batch's thousands.
		if e.Type == invitation.Created && e.Code != "" {
			wire.ID += "-delivery"
			wire.Type = "delivery-requested"
			wire.Payload = eventPayload{Channel: e.Code, Correlation: e.Correlation}
			timeline = append(timeline, wire)
		}
	}
	return timeline
}
