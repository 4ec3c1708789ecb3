package job

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// Option changes how one kind of job is run.
type Option func(*handler)

// On names the queue for jobs that are added without one.
func On(queue string) Option { return func(h *handler) { h.queue = queue } }

// Timeout replaces DefaultTimeout. A crashed job is rescued only after its timeout,
// so long work should rather do a slice and return river.JobSnooze(0).
func Timeout(d time.Duration) Option { return func(h *handler) { h.timeout = d } }

// Retries gives the wait before each retry, after which the job is given up.
// Without it there are 25 attempts, and the nth wait is n⁴ seconds.
func Retries(waits ...time.Duration) Option { return func(h *handler) { h.waits = waits } }

// Attempts sets how often a job is tried in all. The last wait of Retries repeats as needed.
func Attempts(n int) Option { return func(h *handler) { h.attempts = n } }

type handler struct {
	queue    string
	timeout  time.Duration
	waits    []time.Duration
	attempts int
	run      func(context.Context, *rivertype.JobRow) error
}

func (h handler) maxAttempts() int {
	if h.attempts == 0 && len(h.waits) > 0 {
		return len(h.waits) + 1
	}
	return h.attempts
}

func (h handler) nextRetry(row *rivertype.JobRow) time.Time {
	if len(h.waits) == 0 {
		return (&river.DefaultClientRetryPolicy{}).NextRetry(row)
	}
	return time.Now().Add(h.waits[min(max(row.Attempt, 1), len(h.waits))-1])
}

// Handle names the function that works jobs of one kind. Call it while wiring, before Add and Start.
func Handle[A river.JobArgs](q *Queue, work func(context.Context, *river.Job[A]) error, options ...Option) {
	h := handler{timeout: DefaultTimeout}
	for _, option := range options {
		option(&h)
	}
	h.run = func(ctx context.Context, row *rivertype.JobRow) error {
		job := &river.Job[A]{JobRow: row}
		if err := json.Unmarshal(row.EncodedArgs, &job.Args); err != nil {
			return fmt.Errorf("read the job's arguments: %w", err)
		}
		return work(ctx, job)
	}
	river.AddWorker(q.workers, &worker[A]{handler: h, work: work})
	var args A
	q.handlers[args.Kind()] = h
}

type worker[A river.JobArgs] struct {
	river.WorkerDefaults[A]
	handler handler
	work    func(context.Context, *river.Job[A]) error
}

func (w *worker[A]) Work(ctx context.Context, job *river.Job[A]) error { return w.work(ctx, job) }
func (w *worker[A]) Timeout(*river.Job[A]) time.Duration               { return w.handler.timeout }
func (w *worker[A]) NextRetry(job *river.Job[A]) time.Time             { return w.handler.nextRetry(job.JobRow) }
