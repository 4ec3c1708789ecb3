package account

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
)

// Letter addresses a message to the person.
func (p Person) Letter(topic mail.Topic, m mail.Message) mail.Message {
	m.Topic, m.Person, m.To, m.ToName = topic, p.ID, p.Email, p.Name
	return m
}

// Write queues messages from the organisation, under its default profile.
func (s *Service) Write(ctx context.Context, tx bun.Tx, org id.Org, messages ...mail.Message) error {
	if len(messages) == 0 {
		return nil
	}
	profile, err := LoadProfile(ctx, tx, org, "")
	if err != nil {
		return err
	}
	for i := range messages {
		messages[i].Org, messages[i].Sender = org, profile.Sender(s.Site)
	}
	return s.Mail.Send(ctx, tx, messages...)
}
