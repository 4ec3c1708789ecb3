package invitation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

func offersOf(events []event.Event) bun.ListValues {
	return bun.List(slice.Map(events, func(e event.Event) id.Offer { return e.Offer }))
}

// MarkInProgress is a follower that marks the invitations of its events as in progress.
func (s *Service) MarkInProgress(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		if e.Invitation == "" {
			continue
		}
		err := db.Later(ctx, tx, db.Statement{
			Doing: "mark the invitation as in progress",
			SQL:   "UPDATE invitations SET status = $1, last_action_at = $2 WHERE id = $3 AND status = ANY ($4)",
			Args:  []any{InProgress, e.At, e.Invitation, liveStatuses},
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// UseForCollection uses up every live link to an offer once it is in a wallet, whichever way it got there.
// The one that the wallet came by, and those at the offer's own address, go on giving the certificate.
func (s *Service) UseForCollection(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		var used []id.Invitation
		err := db.Now(ctx, tx, db.Statement{
			Doing: "use the offer's invitations",
			SQL: `UPDATE invitations SET status = $1, claimed_at = $2, last_action_at = $2, usage_count = 1, sealed_token = NULL,
					outcome_type = 'grant', outcome_id = $3,
					lasting = (id = $6 OR lower(email) = (SELECT lower(email) FROM offers WHERE id = $4)) IS TRUE
				WHERE offer_id = $4 AND status = ANY ($5) AND max_redemptions IS NULL RETURNING id::text`,
			Args: []any{Claimed, e.At, e.Subject, e.Offer, liveStatuses, db.Null(e.Invitation)},
			Read: db.Column(&used),
		})
		if err != nil {
			return err
		}
		claimed := slice.Map(used, func(i id.Invitation) event.Event {
			return event.Event{Type: WasClaimed, Invitation: i, Offer: e.Offer, CredentialType: e.CredentialType}
		})
		if err := s.Events.Record(ctx, tx, e.Source, claimed...); err != nil {
			return err
		}
	}
	return nil
}

// EndWithOffers cancels the live links to offers that have ended.
func (s *Service) EndWithOffers(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return s.end(ctx, tx, events[0].Source, "", "offer_id IN (?)", offersOf(events))
}

// EndMisaddressed cancels the links to offers that now have another address.
func (s *Service) EndMisaddressed(ctx context.Context, tx bun.Tx, events []event.Event) error {
	return s.misaddressed(ctx, tx, events[0].Source, "offer_id IN (?)", offersOf(events))
}

// misaddressed ends the live invitations that meet a condition, and keeps the others from being sent to their old address again.
func (s *Service) misaddressed(ctx context.Context, tx bun.Tx, source event.Source, condition string, args ...any) error {
	_, err := tx.NewUpdate().Model((*Invitation)(nil)).Set("withdrawn = true").Where("NOT withdrawn").Where(condition, args...).Exec(ctx)
	if err != nil {
		return fmt.Errorf("withdraw misaddressed invitations: %w", err)
	}
	return s.end(ctx, tx, source, addressChanged, condition, args...)
}

// EndAtOldAddresses ends the links that were mailed to an address that a holder no longer has.
func (s *Service) EndAtOldAddresses(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		err := s.misaddressed(ctx, tx, e.Source, `offer_id IN (SELECT id FROM offers WHERE person_id = ?0)
			AND max_redemptions IS NULL AND lower(email) <> (SELECT coalesce(lower(email), '') FROM people WHERE id = ?0)`, e.Person)
		if err != nil {
			return err
		}
	}
	return nil
}

// end revokes the live invitations that meet a condition. The caller has locked their offers.
func (s *Service) end(ctx context.Context, tx bun.Tx, source event.Source, reason Reason, condition string, args ...any) error {
	var ended []Invitation
	_, err := tx.NewUpdate().Model((*Invitation)(nil)).Set("status = ?, sealed_token = NULL, last_action_at = ?", Revoked, s.Now()).
		Where("status IN (?) AND expires_at > ?", bun.List(liveStatuses), s.Now()).Where(condition, args...).
		Returning("id, offer_id, type_id").Exec(ctx, &ended)
	if err != nil {
		return fmt.Errorf("revoke invitations: %w", err)
	}
	if len(ended) == 0 {
		return nil
	}
	if err := s.stop(ctx, tx, ended); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, source, slice.Map(ended, func(i Invitation) event.Event { return i.noted(WasRevoked, "", reason) })...)
}

// stop drops the unsent mail and the open QR codes of invitations that have ended.
func (s *Service) stop(ctx context.Context, tx bun.Tx, ended []Invitation) error {
	if err := s.issuer.EndForInvitations(ctx, tx, offerIDs(ended), idsOf(ended)); err != nil {
		return err
	}
	if err := s.with.Verifier.Withdraw(ctx, tx, idsOf(ended)...); err != nil {
		return err
	}
	return s.unqueue(ctx, tx, ended)
}

// unqueue drops the mail and webhooks that have yet to carry the links.
func (s *Service) unqueue(ctx context.Context, tx bun.Tx, ended []Invitation) error {
	refs := slice.Map(ended, func(i Invitation) string { return string(i.ID) })
	if err := s.with.Webhooks.CancelLinks(ctx, tx, refs...); err != nil {
		return err
	}
	return s.Mail.Cancel(ctx, tx, topicInvitation, refs...)
}

func idsOf(invitations []Invitation) []id.Invitation {
	return slice.Map(invitations, func(i Invitation) id.Invitation { return i.ID })
}

func offerIDs(invitations []Invitation) (offers []id.Offer) {
	for _, i := range invitations {
		if i.OfferID != "" {
			offers = append(offers, i.OfferID)
		}
	}
	return offers
}
