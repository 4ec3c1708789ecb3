package workflow

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
)

const topicWorkflow mail.Topic = "workflow"

// news is what a mail about a workflow says.
type news struct{ heading, detail message.Message }

// tell mails news of a workflow to each person who can be reached.
func (s *Service) tell(ctx context.Context, tx bun.Tx, w Workflow, n news, people ...account.Person) error {
	heading := n.heading.In(s.Language)
	m := mail.Message{
		Ref: string(w.ID), Subject: heading, Heading: heading, Paragraphs: []string{n.detail.In(s.Language)},
		Button: mail.Button{Label: s.Language.Say("Open the workflow"), URL: s.Site.URL(w.Path())},
	}
	var messages []mail.Message
	for _, p := range people {
		if p.Email != "" && !p.Disabled() {
			messages = append(messages, p.Letter(topicWorkflow, m))
		}
	}
	return s.accounts.Write(ctx, tx, w.Org, messages...)
}
