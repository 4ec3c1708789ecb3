package mail

import (
	"context"
	"fmt"
	"time"

	"github.com/laurel-portal/laurel/db"
)

// paceHorizon is how far ahead a worker may book. Past it, the job sleeps instead of the worker.
const paceHorizon = 5 * time.Second

// burst is how many messages are booked at once: a tenth of a second's worth.
func (o *Outbox) burst() int { return int(min(max(o.rate/10, 1), pageSize)) }

// pace books time for count messages and waits until it begins, or else returns how long to stay away.
// It goes by the database's clock, the only one that all processes share.
func (o *Outbox) pace(ctx context.Context, count int) (pause time.Duration, err error) {
	var seconds float64
	err = o.db.QueryRowContext(ctx, `
		INSERT INTO mail_pace (next_at) VALUES (now() + make_interval(secs => ?0))
		ON CONFLICT (singleton) DO UPDATE SET next_at = greatest(mail_pace.next_at, now()) + make_interval(secs => ?0)
			WHERE mail_pace.next_at < now() + make_interval(secs => ?1)
		RETURNING extract(epoch FROM next_at - clock_timestamp())::float8 - ?0`,
		float64(count)/o.rate, paceHorizon.Seconds()).Scan(&seconds)
	if db.IsMissing(err) {
		return paceHorizon, nil
	}
	if err != nil {
		return 0, fmt.Errorf("book time to send: %w", err)
	}
	select {
	case <-time.After(time.Duration(seconds * float64(time.Second))):
		return 0, nil
	case <-ctx.Done():
		return 0, ctx.Err()
	}
}
