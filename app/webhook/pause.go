package webhook

import (
	"context"
	"fmt"
	"net/url"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

const topicPaused mail.Topic = "webhook-paused"

// PauseReason says why an endpoint is paused.
type PauseReason string

const (
	ByAdmin     PauseReason = "by_admin"
	KeptFailing PauseReason = "failing"
	Gone        PauseReason = "gone"
)

// Message puts the reason in a sentence.
func (r PauseReason) Message() message.Message {
	switch r {
	case ByAdmin:
		return message.New("An admin paused it.")
	case KeptFailing:
		return message.New("Nothing could be delivered to it for three days.")
	case Gone:
		return message.New("It answered 410 Gone, which asks us to stop.")
	}
	return message.Message{}
}

// Explain is Message in English.
func (r PauseReason) Explain() string { return r.Message().String() }

// Host names the endpoint without its path, which may hold a secret of the receiver's.
func (e Endpoint) Host() string {
	u, err := url.Parse(e.URL)
	if err != nil {
		return ""
	}
	return u.Host
}

// SetPaused holds an endpoint's deliveries back, or sends those that were held.
func (s *Service) SetPaused(ctx context.Context, by account.Actor, endpoint EndpointID, paused bool) (Endpoint, error) {
	return s.administer(ctx, by, endpoint, func(tx bun.Tx, e *Endpoint) error {
		switch {
		case paused == e.Paused():
			return nil
		case paused:
			return s.pause(ctx, tx, by.Source(), e, ByAdmin)
		}
		e.PausedAt, e.PauseReason = never, ""
		if err := s.save(ctx, tx, by.Source(), e, e.event(Resumed)); err != nil {
			return err
		}
		_, err := s.requeue(ctx, tx, *e, "state IN ('held', 'pending')")
		return err
	})
}

func (s *Service) pause(ctx context.Context, tx bun.Tx, source event.Source, e *Endpoint, reason PauseReason) error {
	e.PausedAt, e.PauseReason = s.Now(), reason
	paused := e.event(Paused)
	paused.Code = string(reason)
	if err := s.save(ctx, tx, source, e, paused); err != nil {
		return err
	}
	return s.hold(ctx, tx, *e)
}

// hold sets aside what waits for a paused endpoint. A link cannot wait, since another channel may carry it.
func (s *Service) hold(ctx context.Context, tx bun.Tx, e Endpoint) error {
	if err := s.abandonLinks(ctx, tx, e, endpointPaused); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx,
		"UPDATE webhook_deliveries SET state = 'held', next_attempt_at = NULL WHERE endpoint_id = ? AND state = 'pending'", e.ID)
	if err != nil {
		return fmt.Errorf("hold the deliveries: %w", err)
	}
	return nil
}

// pauseBroken pauses an endpoint that does not work, and tells the admins.
func (s *Service) pauseBroken(ctx context.Context, tx bun.Tx, e *Endpoint, reason PauseReason, last Attempt) error {
	if err := s.pause(ctx, tx, event.From(e.Org, event.BySystem), e, reason); err != nil {
		return err
	}
	admins, err := account.Reachable(ctx, tx, e.Org, account.Admin, "")
	if err != nil {
		return err
	}
	l := s.Language
	news := l.Say("The webhook to %s has been paused", e.Host())
	return s.accounts.Write(ctx, tx, e.Org, slice.Map(admins, func(p account.Person) mail.Message {
		return p.Letter(topicPaused, mail.Message{
			Ref: string(e.ID), Subject: news, Heading: news,
			Paragraphs: []string{reason.Message().In(l), l.Say("New events are kept for 30 days, and are sent when you resume it.")},
			Facts:      []mail.Fact{{Label: l.Say("Last attempt"), Value: last.result().Message().In(l)}},
			Button:     mail.Button{Label: l.Say("See the delivery log"), URL: s.Site.URL(address.Webhook.For(string(e.ID)))},
		})
	})...)
}
