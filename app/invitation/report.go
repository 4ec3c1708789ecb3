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
		if err != nil {
			return Invitation{}, err
		}
		if ref == "" {
			return Invitation{}, fault.NotFound("No invitation was sent under that Message-ID.")
		}
		report.Invitation = id.Invitation(ref)
	}
	source := event.Source{Org: by.Org.ID, Kind: event.ByChannel, Actor: by.Person}
	err := s.change(ctx, by, report.Invitation, func(tx bun.Tx, l locked) error {
		switch {
		case l.Delivery == report.State || l.Delivery == Bounced:
			return nil
		case l.Channel().Channel != Email || l.Delivery == Undelivered:
			return fault.Conflict("This invitation was not sent by email.")
		case report.State == Bounced:
			return s.bounced(ctx, tx, source, l, cmp.Or(Reason(report.Reason), mailBounced))
		}
		l.Delivery = Arrived
		if l.Status == Pending {
			l.Status = Delivered
		}
		return s.save(ctx, tx, source, &l.Invitation, l.noted(DeliveryArrived, string(Email), ""))
	})
	if err != nil {
		return Invitation{}, err
	}
	return s.Get(ctx, by, report.Invitation)
}

// bounced fails an invitation, unless it has been opened. A bounce blames the address, so no other channel is tried.
func (s *Service) bounced(ctx context.Context, tx bun.Tx, source event.Source, l locked, reason Reason) error {
	events, _ := l.giveUp(DeliveryBounced, RecipientInvalid, reason)
	l.Delivery = Bounced
	return s.save(ctx, tx, source, &l.Invitation, events...)
}
