package mail_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/db/local"
)

func TestOrdinaryMailPassesStalledBulkMail(t *testing.T) {
	t.Parallel()
	const workers = 4
	stalled, release := make(chan struct{}, 100), make(chan struct{})
	server := smtptest.Start(t, smtptest.Options{OnMessage: func(to string) {
		if strings.HasPrefix(to, "p") {
			stalled <- struct{}{}
			<-release
		}
	}})
	f := setUp(t, server.Config())
	jobtest.Start(t, f.queue)
	for range workers + 1 {
		f.send(bulk(2)...)
	}
	for range workers {
		<-stalled
	}
	f.send(invitation("ada"))
	require.Equal(t, "ada@example.org", server.Wait(t, 1)[0].To)
	close(release)
	jobtest.Run(t, f.queue)
	require.Len(t, server.Messages(), 1+2*(workers+1))
}

func TestEveryMessageOfSeveralChunksIsSentOnce(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	f := setUp(t, server.Config())
	f.send(bulk(260)...)
	jobtest.Run(t, f.queue)
	recipients := map[string]bool{}
	for _, m := range server.Messages() {
		recipients[m.To] = true
	}
	require.Len(t, server.Messages(), 260)
	require.Len(t, recipients, 260)
	require.Len(t, f.outcomes(), 260)
}

func TestTheRateIsSharedByProcessesAndBindsOnlyBulkMail(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	config := server.Config()
	config.Rate = 1.0 / 3600
	first := setUp(t, config)
	second := setUpOn(t, first.db, config)
	first.send(bulk(3)...)
	jobtest.Run(t, first.queue)
	second.send(invitation("ada"))
	jobtest.RunScheduled(t, second.queue)
	require.Len(t, server.Messages(), 2)
	require.Equal(t, 2, first.count("state = 'queued'"))

	_, err := first.db.Exec("UPDATE mail_pace SET next_at = next_at - interval '1 hour'")
	require.NoError(t, err)
	jobtest.RunScheduled(t, second.queue)
	require.Equal(t, 1, first.count("state = 'queued'"))
}

// BenchmarkBulk takes 10,000 messages from Send to a loopback server in the same process, with fsync on.
func BenchmarkBulk(b *testing.B) {
	const count = 10_000
	postgres, err := local.Start(b.Context(), dbtest.DataDir(b), local.Options{})
	require.NoError(b, err)
	b.Cleanup(func() { require.NoError(b, postgres.Stop()) })
	d, err := db.Open(b.Context(), postgres.URL())
	require.NoError(b, err)
	b.Cleanup(func() { require.NoError(b, d.Close()) })
	require.NoError(b, db.Migrate(b.Context(), d))
	server := smtptest.Start(b, smtptest.Options{})
	f := setUpOn(b, d, server.Config())
	jobtest.Start(b, f.queue)

	messages, total := bulk(count), 0
	var queueing time.Duration
	for b.Loop() {
		began := time.Now()
		f.send(messages...)
		queueing += time.Since(began)
		total += count
		server.Wait(b, total)
	}
	b.ReportMetric(float64(total)/b.Elapsed().Seconds(), "messages/s")
	b.ReportMetric(float64(total)/queueing.Seconds(), "queued/s")
}
