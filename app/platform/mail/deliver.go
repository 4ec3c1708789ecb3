package mail

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/riverqueue/river"
)

const (
	// turnLength keeps a job well inside its timeout, however slow the server or the rate.
	turnLength = 15 * time.Second
	// Messages are read a page at a time, and read again once stale, so that Cancel takes effect soon.
	pageSize    = 125
	pageLife    = time.Second
	giveUpAfter = 72 * time.Hour
)

// backoff is the wait after a message's nth attempt: about a minute at most, for the first hour.
func backoff(attempts int) time.Duration {
	switch {
	case attempts <= 4:
		return 4 * time.Second << max(attempts-1, 0)
	case attempts <= 64:
		return time.Minute
	}
	return 15 * time.Minute
}

// transport hands one composed message on. Its errors are refusals, or else concern every message alike.
type transport interface {
	send(ctx context.Context, e envelope) error
	close()
}

// refusal is an answer about one message.
type refusal struct {
	reason           string
	final            bool
	recipientInvalid bool
}

func (r *refusal) Error() string { return r.reason }

func isRefusal(err error) bool {
	_, refused := errors.AsType[*refusal](err)
	return refused
}

type deliverArgs struct {
	Chunk string `json:"chunk"`
	Bulk  bool   `json:"bulk,omitzero"`
}

func (deliverArgs) Kind() string { return "mail.deliver" }

// deliver takes one turn at a chunk. The chunk goes in rounds: each waiting message
// gets its nth attempt, then the job sleeps before any gets the next.
func (o *Outbox) deliver(ctx context.Context, j *river.Job[deliverArgs]) error {
	round, waiting, err := o.nextRound(ctx, j.Args.Chunk)
	if err != nil {
		return err
	}
	if !waiting {
		return nil
	}
	t := turn{Outbox: o, deliverArgs: j.Args, round: round, recorder: o.startRecorder(ctx)}
	pause, err := t.run(ctx)
	if recordErr := t.recorder.finish(); recordErr != nil {
		return recordErr
	}
	if ctx.Err() != nil {
		return river.JobSnooze(0) // shutting down
	}
	if err != nil {
		return err
	}
	next, waiting, err := o.nextRound(ctx, j.Args.Chunk)
	if err != nil {
		return err
	}
	if !waiting {
		return nil
	}
	if next > round {
		pause = backoff(next)
	}
	return river.JobSnooze(pause)
}

func (o *Outbox) nextRound(ctx context.Context, chunk string) (round int, waiting bool, err error) {
	err = o.db.QueryRowContext(ctx,
		"SELECT coalesce(min(attempts), -1) FROM mail_messages WHERE chunk = ? AND finished_at IS NULL", chunk).Scan(&round)
	if err != nil {
		return 0, false, fmt.Errorf("count waiting mail: %w", err)
	}
	return round, round >= 0, nil
}

// turn is one run of a chunk's job.
type turn struct {
	*Outbox
	deliverArgs
	round    int
	recorder *recorder
	last     string // the id of the last message tried
	outage   error  // once the server is out of reach, the rest are deferred without dialling
}

// run sends until the round or the turn is over, and returns how long the rate wants the job to pause.
func (t *turn) run(ctx context.Context) (time.Duration, error) {
	for end := time.Now().Add(turnLength); time.Now().Before(end); {
		size := pageSize
		if t.paced() {
			size = t.burst()
		}
		page, err := t.page(ctx, size)
		if err != nil {
			return 0, err
		}
		if len(page) == 0 {
			return 0, nil
		}
		if t.paced() {
			pause, err := t.pace(ctx, len(page))
			if err != nil {
				return 0, err
			}
			if pause > 0 {
				return pause, nil
			}
			page, err = t.page(ctx, len(page)) // some may have been cancelled meanwhile
			if err != nil {
				return 0, err
			}
		}
		stale := time.Now().Add(pageLife)
		for _, r := range page {
			result := t.attempt(ctx, r)
			if ctx.Err() != nil && result.State != Sent {
				return 0, ctx.Err()
			}
			t.last = r.ID
			if !t.recorder.add(result) || ctx.Err() != nil {
				return 0, ctx.Err()
			}
			if time.Now().After(stale) {
				break
			}
		}
		triedAll := len(page) == 0 || t.last == page[len(page)-1].ID
		if triedAll && len(page) < size {
			break
		}
	}
	return 0, nil
}

func (t *turn) paced() bool { return t.Bulk && t.rate > 0 && t.outage == nil }

func (t *turn) page(ctx context.Context, size int) (page []row, err error) {
	query := t.db.NewSelect().Model(&page).Where("chunk = ? AND finished_at IS NULL AND attempts = ?", t.Chunk, t.round)
	if t.last != "" {
		query.Where("id > ?", t.last)
	}
	err = query.Order("id").Limit(int64(size)).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("read waiting mail: %w", err)
	}
	return page, nil
}

func (t *turn) attempt(ctx context.Context, r row) result {
	res := result{id: r.ID, topic: r.Topic, Outcome: Outcome{Org: r.OrgID, Ref: r.Ref, State: Sent, Attempts: r.Attempts + 1}}
	m, err := t.open(r)
	if err == nil {
		err = t.transmit(ctx, r, m)
	}
	if err == nil {
		return res
	}
	res.State, res.Reason = Deferred, scrub(err.Error(), m)
	refused, ok := errors.AsType[*refusal](err)
	if ok && refused.final {
		res.State, res.RecipientInvalid = Rejected, refused.recipientInvalid
	} else if t.clock.Now().Sub(r.CreatedAt) >= giveUpAfter {
		res.State = Abandoned
	}
	return res
}

func (t *turn) transmit(ctx context.Context, r row, m Message) error {
	if t.outage != nil {
		return t.outage
	}
	e, err := t.compose(r.ID, r.CreatedAt, m)
	if err != nil {
		return &refusal{reason: "the message cannot be composed: " + err.Error(), final: true}
	}
	err = t.transport.send(ctx, e)
	if err != nil && !isRefusal(err) {
		t.outage = errors.New(scrub(err.Error(), m))
	}
	return err
}

func (o *Outbox) open(r row) (m Message, err error) {
	content, err := o.master.Open(sealPurpose, r.Content)
	if err != nil {
		return m, err
	}
	err = json.Unmarshal(content, &m)
	return m, err
}
