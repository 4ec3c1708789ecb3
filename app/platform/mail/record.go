package mail

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/db"
)

const (
	// maxUnrecorded bounds how many sent messages of one worker a crash can cause to be sent again.
	maxUnrecorded = 32
	recordTimeout = 15 * time.Second
	maxReason     = 300
)

type result struct {
	Outcome
	id    string
	topic Topic
}

// recorder commits results while the next messages are being sent. With a distant server each is
// committed alone; with a fast one, those that gathered during one commit share the next.
type recorder struct {
	results chan result
	slots   chan struct{} // one for each result not yet committed
	done    chan struct{}
	err     error
}

func (o *Outbox) startRecorder(ctx context.Context) *recorder {
	r := &recorder{results: make(chan result, maxUnrecorded), slots: make(chan struct{}, maxUnrecorded-1), done: make(chan struct{})}
	go func() {
		defer close(r.done)
		for first := range r.results {
			batch := []result{first}
			for len(r.results) > 0 {
				batch = append(batch, <-r.results)
			}
			r.err = o.record(ctx, batch)
			if r.err != nil {
				return
			}
			for range batch {
				<-r.slots
			}
		}
	}()
	return r
}

// add returns false once recording has failed, when sending more would only make duplicates.
func (r *recorder) add(res result) bool {
	select {
	case <-r.done:
		return false
	case r.slots <- struct{}{}:
		r.results <- res
		return true
	}
}

func (r *recorder) finish() error {
	close(r.results)
	<-r.done
	return r.err
}

// record outlives a shutdown, since what it fails to commit is sent twice.
func (o *Outbox) record(ctx context.Context, batch []result) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), recordTimeout)
	defer cancel()
	var ids, states, reasons []string
	for _, r := range batch {
		ids = append(ids, r.id)
		states = append(states, string(r.State))
		reasons = append(reasons, r.Reason)
	}
	o.logFailures(batch)
	return db.Do(ctx, o.db, func(tx bun.Tx) error {
		var updated []string
		// The test of state, rather than of finished_at, keeps the planner on the primary key.
		err := tx.NewRaw(`
			UPDATE mail_messages m SET state = r.state, reason = nullif(r.reason, ''), attempts = attempts + 1,
				content = CASE WHEN r.state = 'deferred' THEN content END,
				finished_at = CASE WHEN r.state <> 'deferred' THEN ?3::timestamptz END
			FROM unnest(?0::uuid[], ?1::text[], ?2::text[]) AS r (id, state, reason)
			WHERE m.id = ANY (?0::uuid[]) AND m.id = r.id AND m.state IN ('queued', 'deferred')
			RETURNING m.id`,
			pgdialect.Array(ids), pgdialect.Array(states), pgdialect.Array(reasons), o.clock.Now()).Scan(ctx, &updated)
		if err != nil {
			return fmt.Errorf("record what became of mail: %w", err)
		}
		return o.tellListeners(ctx, tx, batch, updated)
	})
}

// tellListeners passes on the results that were recorded, which leaves out cancelled messages.
func (o *Outbox) tellListeners(ctx context.Context, tx bun.Tx, batch []result, recorded []string) error {
	byTopic := map[Topic][]Outcome{}
	for _, r := range batch {
		if slices.Contains(recorded, r.id) {
			byTopic[r.topic] = append(byTopic[r.topic], r.Outcome)
		}
	}
	for topic, outcomes := range byTopic {
		for _, listen := range o.listeners[topic] {
			if err := listen(ctx, tx, outcomes); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *Outbox) logFailures(batch []result) {
	var previous string
	for _, r := range batch {
		if r.State != Sent && r.Reason != previous {
			o.log.Warn("mail was not delivered", "message", r.id, "topic", r.topic, "state", r.State, "attempts", r.Attempts, "reason", r.Reason)
			previous = r.Reason
		}
	}
}

var quotedPattern = regexp.MustCompile(`(?i)https?://\S+|[^\s<]+@[^\s>]+`)

// Scrub takes any address or link out of what a mail server or provider said of a message.
func Scrub(reason string) string { return scrub(reason, Message{}) }

// scrub makes a server's words fit to keep: they may quote the address, the link or the code.
func scrub(reason string, m Message) string {
	reason = quotedPattern.ReplaceAllString(oneLine(reason), "…")
	if m.Code != "" {
		reason = strings.ReplaceAll(reason, m.Code, "…")
	}
	return strings.ToValidUTF8(reason[:min(len(reason), maxReason)], "")
}
