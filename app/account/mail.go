package account

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/slice"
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

// Warn tells a person, at the address that p has, of a change to the ways into their account.
func (s *Service) Warn(ctx context.Context, tx bun.Tx, p Person, news message.Message, details ...message.Message) error {
	if p.Email == "" {
		return nil
	}
	l := s.Language
	details = append(details, message.New("If you did not expect this, tell an admin of your organisation at once."))
	return s.Write(ctx, tx, p.Org, p.Letter(topicAccount, mail.Message{
		Subject: news.In(l), Heading: news.In(l), Paragraphs: slice.Map(details, func(m message.Message) string { return m.In(l) }),
	}))
}
