package job_test

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/riverqueue/river"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type note struct{ Text string }

func (note) Kind() string { return "test.note" }

type fixture struct {
	*job.Queue
	t  *testing.T
	db *db.DB
}

func setUp(t *testing.T, work func(context.Context, *river.Job[note]) error, options ...job.Option) fixture {
	t.Parallel()
	d := dbtest.New(t)
	q, err := job.New(d, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	job.Handle(q, work, options...)
	return fixture{q, t, d}
}

func (f fixture) add(text string, opts *river.InsertOpts) error {
	return db.Do(f.t.Context(), f.db, func(tx bun.Tx) error { return f.Add(f.t.Context(), tx, note{text}, opts) })
}

func (f fixture) states() (states []string) {
	require.NoError(f.t, f.db.NewRaw("SELECT state::text FROM river_job ORDER BY id").Scan(f.t.Context(), &states))
	return states
}

func into(texts chan string) func(context.Context, *river.Job[note]) error {
	return func(_ context.Context, j *river.Job[note]) error {
		texts <- j.Args.Text
		return nil
	}
}

func TestAJobExistsOnlyIfItsTransactionCommits(t *testing.T) {
	texts := make(chan string, 2)
	f := setUp(t, into(texts))
	abort := errors.New("abort")
	require.ErrorIs(t, db.Do(t.Context(), f.db, func(tx bun.Tx) error {
		require.NoError(t, f.Add(t.Context(), tx, note{"lost"}, nil))
		return abort
	}), abort)
	require.ErrorContains(t, f.add("astray", &river.InsertOpts{Queue: "other"}), "unknown queue")
	require.NoError(t, f.add(`it's "kept"? \`, nil))
	jobtest.Run(t, f.Queue)
	require.Equal(t, `it's "kept"? \`, <-texts)
	require.Equal(t, []string{"completed"}, f.states())
}

func TestStartedWorkersServeEveryQueueAndPeriodicJobs(t *testing.T) {
	texts := make(chan string, 10)
	f := setUp(t, into(texts))
	f.Every(time.Hour, note{"periodic"})
	jobtest.Start(t, f.Queue)
	require.Equal(t, "periodic", <-texts)
	for _, queue := range []string{job.Default, job.Mail, job.BulkMail, job.Webhooks, job.Batches} {
		require.NoError(t, f.add(queue, &river.InsertOpts{Queue: queue}))
		require.Equal(t, queue, <-texts)
	}
}

func TestAFailingJobFollowsItsScheduleAndIsThenGivenUp(t *testing.T) {
	failure := errors.New("it's down")
	for name, started := range map[string]bool{"drained": false, "started": true} {
		t.Run(name, func(t *testing.T) {
			tried := make(chan int, 2)
			f := setUp(t, func(_ context.Context, j *river.Job[note]) error {
				tried <- j.Attempt
				return failure
			}, job.Retries(time.Hour), job.On(job.Webhooks))
			require.NoError(t, f.add("", nil))
			if started {
				jobtest.Start(t, f.Queue)
				require.Equal(t, 1, <-tried)
				jobtest.Run(t, f.Queue)
			} else {
				require.ErrorIs(t, f.Drain(t.Context()), failure)
			}
			var waiting bool
			require.NoError(t, f.db.QueryRow(`SELECT state = 'retryable' AND queue = 'webhooks' AND cardinality(errors) = 1
				AND scheduled_at - now() BETWEEN '55 min' AND '60 min' FROM river_job`).Scan(&waiting))
			require.True(t, waiting)

			require.NoError(t, f.Hasten(t.Context()))
			_ = f.Drain(t.Context()) // a started worker may get there first, and then Drain sees no failure
			require.Equal(t, []string{"discarded"}, f.states())
		})
	}
}

func TestDrainHonoursSnoozeCancelAndTimeout(t *testing.T) {
	f := setUp(t, func(ctx context.Context, j *river.Job[note]) error {
		switch j.Args.Text {
		case "snooze":
			return river.JobSnooze(time.Hour)
		case "cancel":
			return river.JobCancel(errors.New("no longer needed"))
		}
		<-ctx.Done()
		return ctx.Err()
	}, job.Timeout(time.Millisecond), job.Attempts(1))
	for _, text := range []string{"snooze", "cancel", "hang"} {
		require.NoError(t, f.add(text, nil))
	}
	require.ErrorIs(t, f.Drain(t.Context()), context.DeadlineExceeded)
	require.Equal(t, []string{"scheduled", "cancelled", "discarded"}, f.states())
}

func TestAJobLeftRunningByACrashIsRescued(t *testing.T) {
	texts := make(chan string, 1)
	f := setUp(t, into(texts), job.Retries(0))
	require.NoError(t, f.add("rescued", nil))
	_, err := f.db.Exec("UPDATE river_job SET state = 'running', attempt = 1, attempted_at = now() - interval '66 seconds'")
	require.NoError(t, err)
	jobtest.Start(t, f.Queue)
	jobtest.Run(t, f.Queue)
	require.Equal(t, "rescued", <-texts)
}
