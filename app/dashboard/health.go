package dashboard

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/db"
)

// TestMailed is recorded when an admin sends themselves a test.
var TestMailed = event.Define("mail.tested", "Test email sent")

const (
	topicTest mail.Topic = "test"
	// Window is how far back the report on mail looks.
	Window = 7 * 24 * time.Hour
)

// MailGroup counts the messages that have the same state and reason.
type MailGroup struct {
	State  mail.State `bun:"state"`
	Reason string     `bun:"reason"`
	Count  int        `bun:"count"`
	Latest time.Time  `bun:"latest"`
}

// Mail is how an organisation's mail is doing.
type Mail struct {
	Counts   map[mail.State]int
	Problems []MailGroup // the most common first
	LastTest MailGroup   // zero if none was sent
}

// maxProblems bounds the list of reasons.
const maxProblems = 10

// MailReport covers the messages that wait, and those that finished within the Window.
func (s *Service) MailReport(ctx context.Context, by account.Actor) (Mail, error) {
	if err := by.Require(account.Admin); err != nil {
		return Mail{}, err
	}
	var groups []MailGroup
	err := s.DB.NewRaw(`SELECT state, CASE WHEN state <> 'sent' THEN reason END AS reason, count(*), max(created_at) AS latest FROM mail_messages
		WHERE org_id = ? AND (finished_at IS NULL OR finished_at > ?) GROUP BY 1, 2 ORDER BY 3 DESC`, by.Org.ID, s.Now().Add(-Window)).Scan(ctx, &groups)
	if err != nil {
		return Mail{}, fmt.Errorf("count mail by state: %w", err)
	}
	report := Mail{Counts: map[mail.State]int{}}
	for _, g := range groups {
		report.Counts[g.State] += g.Count
		if g.Reason != "" && len(report.Problems) < maxProblems {
			report.Problems = append(report.Problems, g)
		}
	}
	err = s.DB.NewRaw("SELECT state, reason, created_at AS latest FROM mail_messages WHERE person_id = ? AND topic = ? ORDER BY id DESC LIMIT 1",
		by.Person, topicTest).Scan(ctx, &report.LastTest)
	if err != nil && !db.IsMissing(err) {
		return Mail{}, fmt.Errorf("load last test mail: %w", err)
	}
	return report, nil
}

// SendTest mails the actor through the outbox, the way that all mail goes.
func (s *Service) SendTest(ctx context.Context, by account.Actor) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	if err := s.accounts.ThrottleMail(ctx, by.Email); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		err := s.accounts.Write(ctx, tx, by.Org.ID, mail.Message{
			Topic: topicTest, Person: by.Person, To: by.Email, ToName: by.Name,
			Subject:    s.Language.Say("A test from Laurel"),
			Heading:    s.Language.Say("Mail works"),
			Paragraphs: []string{s.Language.Say("You asked for this test. Invitations and sign-in links go the same way.")},
			Button:     mail.Button{Label: s.Language.Say("Open Laurel"), URL: s.Site.URL("/")},
		})
		if err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TestMailed})
	})
}

// RetryMail makes the organisation's deferred messages due now.
func (s *Service) RetryMail(ctx context.Context, by account.Actor) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return s.Mail.Hasten(ctx, by.Org.ID)
}

var errOperatorsOnly = fault.Forbidden("Jobs belong to the whole installation, so only an operator can see or retry them.")

// JobReport counts the unfinished jobs.
func (s *Service) JobReport(ctx context.Context, by account.Actor) ([]job.Summary, error) {
	if !by.Operator {
		return nil, errOperatorsOnly
	}
	return s.Jobs.Summaries(ctx)
}

// RetryJobs makes the failed jobs of a kind due now, those that were given up too.
func (s *Service) RetryJobs(ctx context.Context, by account.Actor, kind string) error {
	if !by.Operator {
		return errOperatorsOnly
	}
	return s.Jobs.RetryFailed(ctx, kind)
}
