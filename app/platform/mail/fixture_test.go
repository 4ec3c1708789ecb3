package mail_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const (
	topic = mail.Topic("invitation")
	link  = "https://laurel.example.org/invite?t=s3cret-T0ken_0123456789abcdefghijklmnopqrstuvwxyz0123456789"
)

var (
	org    = id.New[id.Org]()
	master = secret.Generate()
)

type fixture struct {
	*mail.Outbox
	t     testing.TB
	db    *db.DB
	queue *job.Queue
	clock clock.Shifted
	log   bytes.Buffer

	mu   sync.Mutex
	seen []mail.Outcome
}

func setUp(t testing.TB, config mail.Config) *fixture { return setUpOn(t, dbtest.New(t), config) }

func setUpOn(t testing.TB, d *db.DB, config mail.Config) *fixture {
	f := &fixture{t: t, db: d}
	log := slog.New(slog.NewTextHandler(&f.log, nil))
	var err error
	f.queue, err = job.New(d, log)
	require.NoError(t, err)
	f.Outbox, err = mail.New(d, f.queue, master, &f.clock, log, config)
	require.NoError(t, err)
	t.Cleanup(f.Close)
	f.OnOutcome(topic, func(_ context.Context, _ bun.Tx, outcomes []mail.Outcome) error {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.seen = append(f.seen, outcomes...)
		return nil
	})
	return f
}

func (f *fixture) outcomes() []mail.Outcome {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.seen)
}

func (f *fixture) do(work func(ctx context.Context, tx bun.Tx) error) error {
	return db.Do(f.t.Context(), f.db, func(tx bun.Tx) error { return work(f.t.Context(), tx) })
}

func (f *fixture) trySend(messages ...mail.Message) error {
	return f.do(func(ctx context.Context, tx bun.Tx) error { return f.Send(ctx, tx, messages...) })
}

func (f *fixture) send(messages ...mail.Message) {
	f.t.Helper()
	require.NoError(f.t, f.trySend(messages...))
}

func (f *fixture) count(where string) (n int) {
	f.t.Helper()
	require.NoError(f.t, f.db.QueryRow("SELECT count(*) FROM mail_messages WHERE "+where).Scan(&n))
	return n
}

func invitation(name string) mail.Message {
	return mail.Message{
		Org: org, Topic: topic, Ref: name, To: name + "@example.org", ToName: "Zoë Ångström",
		Subject:    "Your First aid credential is ready",
		Sender:     mail.Sender{Name: "Example Trust", ReplyTo: "training@example.org"},
		Paragraphs: []string{"Example Trust has approved your request. Add the credential to your phone’s wallet to show it anywhere."},
		Facts:      []mail.Fact{{Label: "Credential", Value: "First aid"}, {Label: "Valid until", Value: "3 March 2030"}},
		Button:     mail.Button{Label: "Add to your wallet", URL: link},
		Footnote:   "The link works for 14 days.",
	}
}

func bulk(count int) []mail.Message {
	messages := make([]mail.Message, count)
	for i := range messages {
		messages[i] = invitation(fmt.Sprint("p", i))
		messages[i].Bulk = true
	}
	return messages
}
