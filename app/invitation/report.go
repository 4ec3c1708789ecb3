package invitation

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
)

// Report is a mail provider's word on what became of a message. It names the invitation, or the message.
type Report struct {
	Invitation id.Invitation
	MessageID  string
	State      Delivery // Arrived or Bounced
	Reason     string
}

// Report records a provider's report. Repeating one changes nothing, and a bounce outranks a delivery, in whichever order they come.
func (s *Service) Report(ctx context.Context, by account.Actor, report Report) (Invitation, error) {
	var c fault.Check
	if report.State != Arrived && report.State != Bounced {
		c.Add("state", "The state must be DELIVERED or BOUNCED.")
	}
	if (report.Invitation == "") == (report.MessageID == "") {
		c.Add("invitationId", "Give either invitationId or messageId.")
	}
	report.Reason = mail.Scrub(c.Text("reason", "reason", report.Reason, 1000))
	if err := c.Err(); err != nil {
		return Invitation{}, err
	}
	if report.MessageID != "" {
		ref, err := s.Mail.RefOf(ctx, by.Org.ID, topicInvitation, report.MessageID)
		report.Invitation = id.Invitation(ref)
		if err != nil || ref == "" {
			return Invitation{}, cmp.Or[error](err, fault.NotFound("No invitation was sent under that Message-ID."))
		}
	}
	source := event.Source{Org: by.Org.ID, Kind: event.ByChannel, Actor: by.Person}
	err := s.change(ctx, by, report.Invitation, func(tx bun.Tx, h held) error {
		switch {
		case h.Delivery == report.State || h.Delivery == Bounced:
			return nil
		case h.Channel().Channel != Email || h.Delivery == Undelivered:
			return fault.Conflict("This invitation was not sent by email.")
		case report.State == Bounced:
			return s.bounced(ctx, tx, source, h, cmp.Or(report.Reason, "The message bounced."))
		}
		h.Delivery = Arrived
		if h.Status == Pending {
			h.Status = Delivered
		}
		return s.save(ctx, tx, source, &h.Invitation, h.noted(DeliveryArrived, string(Email), ""))
	})
	if err != nil {
		return Invitation{}, err
	}
	return s.Get(ctx, by, report.Invitation)
}

// bounced fails an invitation, unless it has been opened. A bounce blames the address, so no other channel is tried.
func (s *Service) bounced(ctx context.Context, tx bun.Tx, source event.Source, h held, reason string) error {
	events, _ := h.giveUp(DeliveryBounced, RecipientInvalid, reason)
	h.Delivery = Bounced
	return s.save(ctx, tx, source, &h.Invitation, events...)
}
