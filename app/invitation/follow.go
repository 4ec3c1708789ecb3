package invitation

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/id"
)

func offersOf(events []event.Event) bun.ListValues {
	return bun.List(core.Map(events, func(e event.Event) id.Offer { return e.Offer }))
}

func (s *Service) walletStarted(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		if e.Invitation == "" {
			continue
		}
		_, err := tx.ExecContext(ctx, "UPDATE invitations SET status = ?, last_action_at = ? WHERE id = ? AND status IN (?)",
			InProgress, e.At, e.Invitation, bun.List(liveStatuses))
		if err != nil {
			return err
		}
	}
	return nil
}

// offersCollected uses up every live link to an offer once it is in a wallet, whichever way it got there.
func (s *Service) offersCollected(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var used []Invitation
	err := tx.NewRaw(`UPDATE invitations SET status = ?0, claimed_at = ?1, last_action_at = ?1
		WHERE offer_id IN (?2) AND status IN (?3) RETURNING id, offer_id, type_id`,
		Claimed, s.Now(), offersOf(events), bun.List(liveStatuses)).Scan(ctx, &used)
	if err != nil {
		return err
	}
	return s.record(ctx, tx, events[0].Source, WasClaimed, used)
}

func (s *Service) offersEnded(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return s.end(ctx, tx, events[0].Source, "offer_id IN (?)", offersOf(events))
}

// emailsChanged ends the links that were mailed to an address that a holder no longer has.
func (s *Service) emailsChanged(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		err := s.end(ctx, tx, e.Source, `offer_id IN (SELECT id FROM offers WHERE person_id = ?0)
			AND lower(email) <> (SELECT coalesce(lower(email), '') FROM people WHERE id = ?0)`, e.Person)
		if err != nil {
			return err
		}
	}
	return nil
}

// end revokes the live invitations that meet a condition, with their unsent mail and their open QR codes.
func (s *Service) end(ctx context.Context, tx bun.Tx, source event.Source, condition string, args ...any) error {
	var ended []Invitation
	_, err := tx.NewUpdate().Model((*Invitation)(nil)).Set("status = ?, last_action_at = ?", Revoked, s.Now()).
		Where("status IN (?)", bun.List(liveStatuses)).Where(condition, args...).Returning("id, offer_id, type_id").Exec(ctx, &ended)
	if err != nil || len(ended) == 0 {
		return err
	}
	var offers []id.Offer
	for _, i := range ended {
		if i.OfferID != "" {
			offers = append(offers, i.OfferID)
		}
	}
	if err := s.issuer.EndForInvitations(ctx, tx, offers, core.Map(ended, func(i Invitation) id.Invitation { return i.ID })); err != nil {
		return err
	}
	if err := s.Mail.Cancel(ctx, tx, topicInvitation, core.Map(ended, func(i Invitation) string { return string(i.ID) })...); err != nil {
		return err
	}
	return s.record(ctx, tx, source, WasRevoked, ended)
}
