package mail

import (
	"cmp"
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"math"
	netmail "net/mail"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

const (
	sealPurpose  secret.Purpose = "mail"
	defaultFrom                 = "Laurel <laurel@localhost>"
	chunkSize                   = 250
	insertSize                  = 1000
	keepFinished                = 90 * 24 * time.Hour
)

// Config says where mail goes.
type Config struct {
	// SMTPURL is smtp://[user:password@]host[:port][?tls=starttls|none] or smtps://…. Without it, mail goes to Dir.
	SMTPURL string
	From    string
	Dir     string
	// Rate is bulk messages a second, over all processes together. Zero is unlimited.
	Rate float64
	// Language is that of the layout's own words. It is English if left out.
	Language *message.Language
	// RootCAs replaces the system's, in tests.
	RootCAs *x509.CertPool
}

// Outbox stores messages and delivers them.
type Outbox struct {
	db        *db.DB
	queue     *job.Queue
	master    *secret.Master
	clock     clock.Clock
	log       *slog.Logger
	from      netmail.Address
	rate      float64
	language  *message.Language
	transport transport
	listeners map[Topic][]func(context.Context, bun.Tx, []Outcome) error
}

// row is a message as it is stored.
type row struct {
	bun.BaseModel `bun:"table:mail_messages"`

	ID        string
	Chunk     string
	OrgID     id.Org    `bun:",nullzero"`
	PersonID  id.Person `bun:",nullzero"`
	Topic     Topic
	Ref       string `bun:",nullzero"`
	State     State
	Content   []byte
	Attempts  int
	CreatedAt time.Time
}

// New checks config and registers the outbox's jobs. It does not contact the mail server.
func New(d *db.DB, queue *job.Queue, master *secret.Master, c clock.Clock, log *slog.Logger, config Config) (*Outbox, error) {
	from, err := netmail.ParseAddress(cmp.Or(config.From, defaultFrom))
	if err != nil {
		return nil, fmt.Errorf("the sender %q is not an address: write it as laurel@example.org or Laurel <laurel@example.org>", config.From)
	}
	from.Address = asciiDomain(from.Address)
	if config.Rate < 0 || math.IsNaN(config.Rate) || math.IsInf(config.Rate, 0) {
		return nil, errors.New("the mail rate must be a number of messages a second, or 0 for no limit")
	}
	o := &Outbox{
		db: d, queue: queue, master: master, clock: c, log: log, from: *from, rate: config.Rate,
		language:  cmp.Or(config.Language, message.English),
		listeners: map[Topic][]func(context.Context, bun.Tx, []Outcome) error{},
	}
	if config.SMTPURL != "" {
		o.transport, err = newSMTP(config.SMTPURL, config.RootCAs, from.Address)
	} else {
		o.transport, err = newFolder(config.Dir)
	}
	if err != nil {
		return nil, err
	}
	// Refusals are counted on the messages. These attempts are for crashes and database faults.
	job.Handle(queue, o.deliver, job.Retries(time.Second, 10*time.Second, time.Minute), job.Attempts(5000))
	job.Handle(queue, o.prune)
	queue.Every(6*time.Hour, pruneArgs{})
	return o, nil
}

// UsesSMTP is false when messages are only written to files.
func (o *Outbox) UsesSMTP() bool {
	_, ok := o.transport.(*smtpPool)
	return ok
}

// Close ends idle connections. Stop the job queue first.
func (o *Outbox) Close() { o.transport.close() }

// OnOutcome has listen called after each attempt at messages of topic, in the transaction that records it.
// If it fails, the messages are sent again. Call it while wiring.
func (o *Outbox) OnOutcome(topic Topic, listen func(ctx context.Context, tx bun.Tx, outcomes []Outcome) error) {
	o.listeners[topic] = append(o.listeners[topic], listen)
}

// Send queues messages if tx commits.
func (o *Outbox) Send(ctx context.Context, tx bun.Tx, messages ...Message) error {
	for _, m := range messages {
		if !fault.IsEmail(m.To) {
			return fault.Invalid("Mail can only go to an address in the form name@example.org.")
		}
	}
	var jobs []river.InsertManyParams
	newChunk := func(bulk bool, queue string) string {
		args := deliverArgs{Chunk: id.New[string](), Bulk: bulk}
		jobs = append(jobs, river.InsertManyParams{Args: args, InsertOpts: &river.InsertOpts{Queue: queue}})
		return args.Chunk
	}
	now := o.clock.Now()
	var bulkChunk string
	var bulkCount int
	for part := range slices.Chunk(messages, insertSize) {
		rows := make([]row, len(part))
		for i, m := range part {
			content, err := json.Marshal(m)
			if err != nil {
				return err
			}
			rows[i] = row{
				ID: id.New[string](), OrgID: m.Org, PersonID: m.Person, Topic: m.Topic, Ref: m.Ref,
				State: Queued, Content: o.master.Seal(sealPurpose, content), CreatedAt: now,
			}
			if !m.Bulk {
				rows[i].Chunk = newChunk(false, job.Mail)
				continue
			}
			if bulkCount%chunkSize == 0 {
				bulkChunk = newChunk(true, job.BulkMail)
			}
			rows[i].Chunk = bulkChunk
			bulkCount++
		}
		if _, err := tx.NewInsert().Model(&rows).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store mail: %w", err)
		}
	}
	return o.queue.AddMany(ctx, tx, jobs)
}

// Cancel drops unsent messages, which then have no outcome. One that is just being sent may still arrive.
func (o *Outbox) Cancel(ctx context.Context, tx bun.Tx, topic Topic, refs ...string) error {
	if len(refs) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, "DELETE FROM mail_messages WHERE finished_at IS NULL AND topic = ? AND ref IN (?)", topic, bun.List(refs))
	if err != nil {
		return fmt.Errorf("cancel mail: %w", err)
	}
	return nil
}

// Erase drops every message to a person, sent or not. Files in the mail folder stay.
func (o *Outbox) Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	_, err := tx.ExecContext(ctx, "DELETE FROM mail_messages WHERE person_id = ?", person)
	if err != nil {
		return fmt.Errorf("erase mail: %w", err)
	}
	return nil
}

type pruneArgs struct{}

func (pruneArgs) Kind() string { return "mail.prune" }

func (o *Outbox) prune(ctx context.Context, _ *river.Job[pruneArgs]) error {
	_, err := o.db.ExecContext(ctx, "DELETE FROM mail_messages WHERE finished_at < ?", o.clock.Now().Add(-keepFinished))
	if err != nil {
		return fmt.Errorf("delete old mail: %w", err)
	}
	return nil
}

// Hasten makes the next attempt at an organisation's deferred messages due now.
func (o *Outbox) Hasten(ctx context.Context, org id.Org) error {
	_, err := o.db.ExecContext(ctx, `UPDATE river_job SET state = 'available', scheduled_at = now()
		WHERE kind = ? AND state IN ('scheduled', 'retryable', 'available')
			AND args ->> 'chunk' IN (SELECT chunk::text FROM mail_messages WHERE org_id = ? AND finished_at IS NULL)`, deliverArgs{}.Kind(), org)
	if err != nil {
		return fmt.Errorf("make mail due: %w", err)
	}
	return nil
}

// Waiting counts the messages of every organisation that have yet to be sent.
func (o *Outbox) Waiting(ctx context.Context) (n int, err error) {
	err = o.db.QueryRowContext(ctx, "SELECT count(*) FROM mail_messages WHERE finished_at IS NULL").Scan(&n)
	if err != nil {
		return 0, fmt.Errorf("count waiting mail: %w", err)
	}
	return n, nil
}
