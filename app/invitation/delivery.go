package invitation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// recordMailOutcomes records what the mail server said of each invitation.
func (s *Service) recordMailOutcomes(ctx context.Context, tx bun.Tx, outcomes []mail.Outcome) error {
	sent := map[id.Org][]id.Invitation{}
	for _, outcome := range outcomes {
		invitation := id.Invitation(outcome.Ref)
		reason := Reason(outcome.Reason)
		var err error
		switch {
		case outcome.State == mail.Sent:
			sent[outcome.Org] = append(sent[outcome.Org], invitation)
		case outcome.State == mail.Deferred:
			err = s.markNotSent(ctx, tx, invitation, DeliverySoftFailed, Transient, reason)
		case outcome.State == mail.Abandoned:
			err = s.markNotSent(ctx, tx, invitation, DeliveryAbandoned, Transient, reason)
		case outcome.RecipientInvalid:
			err = s.markNotSent(ctx, tx, invitation, DeliveryHardFailed, RecipientInvalid, reason)
		default:
			err = s.markNotSent(ctx, tx, invitation, DeliveryHardFailed, Rejected, reason)
		}
		if err != nil {
			return err
		}
	}
	for org, invitations := range sent {
		var offers []id.Offer
		err := tx.NewRaw("SELECT offer_id FROM invitations WHERE id IN (?) AND offer_id IS NOT NULL", bun.List(invitations)).Scan(ctx, &offers)
		if err != nil {
			return fmt.Errorf("find the mailed invitations' offers: %w", err)
		}
		if err := offer.MarkMailed(ctx, tx, offers); err != nil {
			return err
		}
		if err := s.markSent(ctx, tx, event.From(org, event.ByChannel), Email, Sent, invitations); err != nil {
			return err
		}
	}
	return nil
}

// markSent notes that a channel has taken the links, and forgets any sealed copies.
func (s *Service) markSent(ctx context.Context, tx bun.Tx, source event.Source, channel Channel, state Delivery, invitations []id.Invitation) error {
	var rows []Invitation
	// A provider's report may have come before our own note of the sending.
	err := tx.NewRaw(`UPDATE invitations SET delivery_state = CASE WHEN delivery_state IN (?0, ?1) THEN ?2 ELSE delivery_state END,
		delivery_attempts = delivery_attempts + 1, sealed_token = NULL, last_action_at = ?3,
		status = CASE WHEN status = ?4 THEN ?5 ELSE status END WHERE id IN (?6) RETURNING id, offer_id, type_id`,
		Held, Queued, state, s.Now(), Pending, Delivered, bun.List(invitations)).Scan(ctx, &rows)
	if err != nil {
		return fmt.Errorf("mark invitations as sent: %w", err)
	}
	events := slice.Map(rows, func(i Invitation) event.Event { return i.noted(DeliverySent, string(channel), "") })
	if state == Arrived {
		events = append(events, slice.Map(rows, func(i Invitation) event.Event { return i.noted(DeliveryArrived, string(channel), "") })...)
	}
	return s.Events.Record(ctx, tx, source, events...)
}

// markNotSent notes a failed attempt, and unless the channel will try again, falls to the next one.
func (s *Service) markNotSent(ctx context.Context, tx bun.Tx, invitation id.Invitation, happened event.Type, kind FailureKind, reason Reason) error {
	m := Minted{Invitation: Invitation{ID: invitation}}
	err := tx.NewSelect().Model(&m.Invitation).WherePK().For("NO KEY UPDATE").Scan(ctx)
	if db.IsMissing(err) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("lock the invitation: %w", err)
	}
	source := event.From(m.Org, event.ByChannel)
	dispatch := s.newDispatcher(tx, m.Org, m.BatchID != "")
	m.DeliveryAttempts++
	next := false
	if happened == DeliverySoftFailed {
		dispatch.events = []event.Event{m.noted(happened, string(m.Channel().Channel), reason)}
	} else {
		dispatch.events, next = m.giveUp(happened, kind, reason)
	}
	if next {
		m, err = s.unseal(m.Invitation)
		if err != nil {
			return err
		}
		if err := dispatch.route(ctx, &m, nil); err != nil {
			return err
		}
	}
	if err := s.save(ctx, tx, source, &m.Invitation); err != nil {
		return err
	}
	return dispatch.flush(ctx, source)
}
