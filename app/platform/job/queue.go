// Package job is a thin layer over River. A job is added in the transaction that calls for it, runs
// at least once, and so must be safe to repeat. Its arguments hold ids, never secrets.
package job

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/db"
)

// The queues. Each has its own workers, so that one kind of work never waits behind another.
const (
	Default  = river.QueueDefault
	Mail     = "mail"
	BulkMail = "bulk_mail"
	Webhooks = "webhooks"
	Batches  = "batches"
)

var workerCounts = map[string]int{Default: 4, Mail: 4, BulkMail: 4, Webhooks: 32, Batches: 2}

const (
	// DefaultTimeout is also when a job counts as crashed. River looks for those every 30 seconds.
	DefaultTimeout = time.Minute
	// New jobs are announced by NOTIFY; polling only finds retries that have come due.
	pollInterval  = 3 * time.Second
	fetchCooldown = 10 * time.Millisecond
	// stopGrace is how long running jobs have to finish before their contexts are cancelled.
	stopGrace = 3 * time.Second
)

// Queue adds jobs, and once started works them.
type Queue struct {
	db       *db.DB
	client   *river.Client[*sql.Tx]
	workers  *river.Workers
	handlers map[string]handler
}

// New returns a queue that can add jobs at once. It does not touch the database.
func New(d *db.DB, log *slog.Logger) (*Queue, error) {
	q := &Queue{db: d, workers: river.NewWorkers(), handlers: map[string]handler{}}
	queues := map[string]river.QueueConfig{}
	for name, count := range workerCounts {
		queues[name] = river.QueueConfig{MaxWorkers: count, FetchCooldown: fetchCooldown}
	}
	var err error
	q.client, err = river.NewClient(riverdatabasesql.NewWithPgxListener(d.DB.DB, d.Pool), &river.Config{
		Queues:       queues,
		Workers:      q.workers,
		Logger:       slog.New(warningsOnly{log.Handler()}),
		ErrorHandler: failureLog{log},
		// River skips the NOTIFY for a job added within this time of another, which then waits for a poll.
		FetchCooldown:        river.FetchCooldownMin,
		FetchPollInterval:    pollInterval,
		JobTimeout:           DefaultTimeout,
		RescueStuckJobsAfter: DefaultTimeout + 5*time.Second,
		SoftStopTimeout:      stopGrace,
	})
	if err != nil {
		return nil, fmt.Errorf("set up the job queue: %w", err)
	}
	return q, nil
}

// Add queues a job if tx commits. Opts may be nil.
func (q *Queue) Add(ctx context.Context, tx bun.Tx, args river.JobArgs, opts *river.InsertOpts) error {
	return q.AddMany(ctx, tx, []river.InsertManyParams{{Args: args, InsertOpts: opts}})
}

// AddMany is Add for any number of jobs.
func (q *Queue) AddMany(ctx context.Context, tx bun.Tx, jobs []river.InsertManyParams) error {
	for part := range slices.Chunk(jobs, 2000) {
		part = slices.Clone(part)
		for i, job := range part {
			opts := q.options(job.Args, job.InsertOpts)
			if workerCounts[opts.Queue] == 0 {
				return fmt.Errorf("job %s names the unknown queue %q", job.Args.Kind(), opts.Queue)
			}
			part[i].InsertOpts = opts
		}
		if _, err := q.client.InsertManyTx(ctx, tx.Tx, part); err != nil {
			return fmt.Errorf("queue jobs: %w", err)
		}
	}
	return nil
}

// options prefers what the caller gave, then what the arguments ask for, then the handler's options.
func (q *Queue) options(args river.JobArgs, given *river.InsertOpts) *river.InsertOpts {
	var opts, own river.InsertOpts
	if given != nil {
		opts = *given
	}
	if args, ok := args.(river.JobArgsWithInsertOpts); ok {
		own = args.InsertOpts()
	}
	h := q.handlers[args.Kind()]
	opts.Queue = cmp.Or(opts.Queue, own.Queue, h.queue, Default)
	opts.MaxAttempts = cmp.Or(opts.MaxAttempts, own.MaxAttempts, h.maxAttempts())
	return &opts
}

// Every adds a job soon after Start and then at each interval, in one process of those that share the database.
func (q *Queue) Every(interval time.Duration, args river.JobArgs) {
	q.client.PeriodicJobs().Add(river.NewPeriodicJob(
		river.PeriodicInterval(interval),
		func() (river.JobArgs, *river.InsertOpts) { return args, q.options(args, nil) },
		&river.PeriodicJobOpts{RunOnStart: true},
	))
}

// Start works jobs until Stop, even after ctx has ended.
func (q *Queue) Start(ctx context.Context) error { return q.client.Start(context.WithoutCancel(ctx)) }

// Stop gives running jobs a few seconds, cancels the rest, and waits for them as long as ctx allows.
func (q *Queue) Stop(ctx context.Context) error { return q.client.Stop(ctx) }
