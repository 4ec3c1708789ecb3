package batch

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/db"
)

const (
	// chunkSize is how many rows or invitations one transaction takes.
	chunkSize = 500
	// timeSlice is how long a job works before it lets another batch have its worker.
	timeSlice = 3 * time.Second
)

type chunk struct {
	bun.BaseModel `bun:"table:batch_slices"`

	ID          int64           `bun:"id,pk,scanonly"`
	Batch       id.Batch        `bun:"batch_id"`
	Task        Task            `bun:"task"`
	FirstRow    int             `bun:"first_row,nullzero"`
	Invitations []id.Invitation `bun:"invitations,array"`
	Actor       id.Person       `bun:"actor_id,nullzero"`
}

type workArgs struct {
	Org   id.Org   `json:"org"`
	Batch id.Batch `json:"batch"`
	// Extra marks a job that only helps with the chunks, and leaves waiting for the mail to another.
	Extra bool `json:"extra,omitzero"`
}

func (workArgs) Kind() string { return "batch.work" }

// queue adds a batch's job. A large one gets two, so that one prepares a chunk while the database stores another.
func (s *Service) queue(ctx context.Context, tx bun.Tx, b Batch) error {
	options := &river.InsertOpts{Queue: job.Batches, Priority: 4}
	if err := s.Jobs.Add(ctx, tx, workArgs{Org: b.Org, Batch: b.ID}, options); err != nil {
		return err
	}
	if b.Total <= chunkSize {
		return nil
	}
	return s.Jobs.Add(ctx, tx, workArgs{Org: b.Org, Batch: b.ID, Extra: true}, options)
}

// work does a batch's chunks, and then polls until its mail has left.
func (s *Service) work(ctx context.Context, j *river.Job[workArgs]) error {
	start := time.Now()
	worked := false
	for {
		if time.Since(start) > timeSlice {
			return river.JobSnooze(0)
		}
		found, err := s.Step(ctx, j.Args.Org, j.Args.Batch)
		if err != nil {
			return err
		}
		if !found {
			break
		}
		worked = true
	}
	if j.Args.Extra {
		return nil
	}
	if worked {
		return river.JobSnooze(0)
	}
	done, err := s.settle(ctx, j.Args.Org, j.Args.Batch)
	if err != nil {
		return err
	}
	if done {
		return nil
	}
	return river.JobSnooze(min(time.Second+time.Since(j.CreatedAt)/20, time.Minute))
}

// Step does one chunk of a batch's work, and reports whether there was one that nobody else has taken. Jobs call it.
func (s *Service) Step(ctx context.Context, org id.Org, batch id.Batch) (bool, error) {
	return s.step(ctx, org, batch, "FOR UPDATE SKIP LOCKED")
}

func (s *Service) step(ctx context.Context, org id.Org, batch id.Batch, locking string) (bool, error) {
	if _, err := s.DB.ExecContext(ctx, "UPDATE batches SET state = ? WHERE id = ? AND state = ?", Running, batch, Pending); err != nil {
		return false, fmt.Errorf("mark batch as running: %w", err)
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) {
		var next chunk
		err := tx.NewRaw("DELETE FROM batch_slices WHERE id = (SELECT id FROM batch_slices WHERE batch_id = ? ORDER BY id LIMIT 1 "+locking+") RETURNING *", batch).Scan(ctx, &next)
		if db.IsMissing(err) {
			return false, nil
		}
		if err != nil {
			return false, fmt.Errorf("take chunk: %w", err)
		}
		b, err := load(ctx, tx, org, batch)
		if err != nil {
			return false, err
		}
		o, err := account.LoadOrg(ctx, tx, org)
		if err != nil {
			return false, err
		}
		by := account.System(o) // the work was authorised when it was confirmed
		by.Person = next.Actor
		if next.Task == mint {
			return true, s.mint(ctx, tx, by, b, next.FirstRow)
		}
		return true, s.followUp(ctx, tx, by, b, next)
	})
}

// finishChunks returns once no chunk is left, whoever did them.
func (s *Service) finishChunks(ctx context.Context, b Batch) error {
	for _, locking := range []string{"FOR UPDATE SKIP LOCKED", "FOR UPDATE"} {
		for found := true; found; {
			var err error
			found, err = s.step(ctx, b.Org, b.ID, locking)
			if err != nil {
				return err
			}
		}
	}
	_, err := s.settle(ctx, b.Org, b.ID)
	return err
}

// completion is the data of the webhook batch.completed.
type completion struct {
	ID             id.Batch `json:"id"`
	Name           string   `json:"name"`
	CredentialType string   `json:"credentialType,omitzero"`
	State          State    `json:"state"`
	Total          int      `json:"total"`
	Minted         int      `json:"minted"`
	Delivered      int      `json:"delivered"`
	Failed         int      `json:"failed"`
	Skipped        int      `json:"skipped"`
	Cancelled      bool     `json:"cancelled"`
}

// settle finishes a batch that has no chunk left and no link with a channel.
func (s *Service) settle(ctx context.Context, org id.Org, batch id.Batch) (done bool, err error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) {
		b, err := lock(ctx, tx, org, batch)
		if err != nil {
			return true, err
		}
		if !b.State.Busy() {
			return true, nil
		}
		c, err := s.count(ctx, tx, batch)
		if err != nil {
			return false, err
		}
		if c.Slices > 0 || c.Delivering > 0 {
			return false, nil
		}
		b.State = b.outcome(c)
		b.CompletedAt = s.Now()
		b.FinalCounts = &c
		if _, err := tx.NewUpdate().Model(&b).Column("state", "completed_at", "final_counts").WherePK().Exec(ctx); err != nil {
			return false, fmt.Errorf("finish batch: %w", err)
		}
		finished := b.event(Finished)
		finished.Code = string(b.State)
		if err := s.Events.Record(ctx, tx, event.From(org, event.BySystem), finished); err != nil {
			return false, err
		}
		return true, s.webhooks.Publish(ctx, tx, org, webhook.Event{Kind: webhook.BatchCompleted, Data: func() (any, error) {
			return completion{
				ID: b.ID, Name: b.Name, CredentialType: b.TypeValue, State: b.State, Cancelled: !b.CancelledAt.IsZero(),
				Total: b.Total, Minted: c.Minted, Delivered: c.Sent, Failed: c.Failures(), Skipped: c.Skipped,
			}, nil
		}})
	})
}

func (b Batch) outcome(c Counts) State {
	switch {
	case c.Failures() > 0 && c.Minted == c.Failed && c.Skipped == 0:
		return Failed
	case c.Failures() > 0 || (!b.CancelledAt.IsZero() && c.Sent+c.Skipped < b.Total):
		return Partial
	}
	return Completed
}
