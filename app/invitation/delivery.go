package invitation

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/mail"
	"github.com/laurel-portal/laurel/app/offer"
)

// topicInvitation has the invitation as its Ref.
const topicInvitation mail.Topic = "invitation"

// Letter is the mail that carries an invitation to an offer.
func (s *Service) Letter(m Minted, o offer.Offer, terms Terms) mail.Message {
	lead := terms.Lead
	if len(lead) == 0 {
		lead = []string{o.Profile.Name + " has issued you a digital credential."}
	}
	facts := []mail.Fact{{Label: "Credential", Value: o.Type.Label}, {Label: "Issued by", Value: o.Profile.Name}}
	if !o.ExpiresAt.IsZero() {
		facts = append(facts, mail.Fact{Label: "Valid until", Value: o.Org.Date(o.ExpiresAt)})
	}
	heading := "Your " + o.Type.Label + " credential is ready"
	return mail.Message{
		Org: m.Org, Person: o.PersonID, Topic: topicInvitation, Ref: string(m.ID), Bulk: terms.Bulk,
		To: m.Email, ToName: m.RecipientName, Sender: o.Profile.Sender(s.Site),
		Subject: cmp.Or(terms.Subject, heading), Heading: heading, Facts: facts,
		Paragraphs: append(lead[:len(lead):len(lead)], "Add it to a wallet app on your phone, and you can prove it wherever you are."),
		Button:     mail.Button{Label: "Add to your wallet", URL: s.Link(m.Token)},
		Footnote:   "This link is only for you, and works until " + o.Org.Date(m.ExpiresAt) + ".",
	}
}

// mailed tracks what the mail server said of each invitation.
func (s *Service) mailed(ctx context.Context, tx bun.Tx, outcomes []mail.Outcome) error {
	sent := map[id.Org][]string{}
	for _, outcome := range outcomes {
		if outcome.State == mail.Sent {
			sent[outcome.Org] = append(sent[outcome.Org], outcome.Ref)
		} else if err := s.notSent(ctx, tx, outcome); err != nil {
			return err
		}
	}
	for org, refs := range sent {
		var offers []id.Offer
		if err := tx.NewRaw("SELECT offer_id FROM invitations WHERE id IN (?) AND offer_id IS NOT NULL", bun.List(refs)).Scan(ctx, &offers); err != nil {
			return err
		}
		if err := offer.MarkMailed(ctx, tx, offers); err != nil {
			return err
		}
		var rows []Invitation
		err := tx.NewRaw(`UPDATE invitations SET delivery_state = ?, delivery_attempts = delivery_attempts + 1, last_action_at = ?,
			status = CASE WHEN status = ? THEN ? ELSE status END WHERE id IN (?) RETURNING id, offer_id, type_id`,
			Sent, s.Now(), Pending, Delivered, bun.List(refs)).Scan(ctx, &rows)
		if err != nil {
			return err
		}
		if err := s.record(ctx, tx, event.From(org, event.ByChannel), DeliverySent, rows); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) notSent(ctx context.Context, tx bun.Tx, outcome mail.Outcome) error {
	i := Invitation{ID: id.Invitation(outcome.Ref)}
	if err := tx.NewSelect().Model(&i).WherePK().For("NO KEY UPDATE").Scan(ctx); err != nil {
		return err
	}
	tried := i.event(map[mail.State]event.Type{
		mail.Deferred: DeliverySoftFailed, mail.Rejected: DeliveryHardFailed, mail.Abandoned: DeliveryAbandoned,
	}[outcome.State])
	tried.Note = outcome.Reason
	events := []event.Event{tried}
	i.DeliveryAttempts, i.LastActionAt = i.DeliveryAttempts+1, s.Now()
	if outcome.State != mail.Deferred {
		if i.Delivery, i.FailureReason = Undelivered, outcome.Reason; i.Status == Pending {
			i.Status, events = Failed, append(events, i.event(HasFailed))
		}
	}
	_, err := tx.NewUpdate().Model(&i).WherePK().Column("status", "delivery_state", "delivery_attempts", "failure_reason", "last_action_at").Exec(ctx)
	if err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, event.From(i.Org, event.ByChannel), events...)
}
