package batch

import (
	"context"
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
	// sliceSize is how many rows or invitations one transaction takes.
	sliceSize = 500
	// turn is how long a job works before it lets another batch have its worker.
	turn = 3 * time.Second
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
	if err := s.Jobs.Add(ctx, tx, workArgs{Org: b.Org, Batch: b.ID}, options); err != nil || b.Total <= sliceSize {
		return err
	}
	return s.Jobs.Add(ctx, tx, workArgs{Org: b.Org, Batch: b.ID, Extra: true}, options)
}

// work does a batch's chunks, and then looks in on it until its mail has left.
func (s *Service) work(ctx context.Context, j *river.Job[workArgs]) error {
	worked := false
	for start := time.Now(); ; worked = true {
		if time.Since(start) > turn {
			return river.JobSnooze(0)
		}
		if found, err := s.Step(ctx, j.Args.Org, j.Args.Batch); err != nil {
			return err
		} else if !found {
			break
		}
	}
	if j.Args.Extra {
		return nil
	} else if worked {
		return river.JobSnooze(0)
	}
	if done, err := s.settle(ctx, j.Args.Org, j.Args.Batch); err != nil || done {
		return err
	}
	return river.JobSnooze(min(time.Second+time.Since(j.CreatedAt)/20, time.Minute))
}

// Step does one chunk of a batch's work, and reports whether there was one that nobody else has taken. Jobs call it.
func (s *Service) Step(ctx context.Context, org id.Org, batch id.Batch) (bool, error) {
	return s.step(ctx, org, batch, "FOR UPDATE SKIP LOCKED")
}

func (s *Service) step(ctx context.Context, org id.Org, batch id.Batch, locking string) (bool, error) {
	if _, err := s.DB.ExecContext(ctx, "UPDATE batches SET state = ? WHERE id = ? AND state = ?", Running, batch, Pending); err != nil {
		return false, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (bool, error) {
		var next chunk
		err := tx.NewRaw("DELETE FROM batch_slices WHERE id = (SELECT id FROM batch_slices WHERE batch_id = ? ORDER BY id LIMIT 1 "+locking+") RETURNING *", batch).Scan(ctx, &next)
		if db.IsMissing(err) {
			return false, nil
		} else if err != nil {
			return false, err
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
		b.State, b.CompletedAt, b.FinalCounts = b.outcome(c), s.Now(), &c
		if _, err := tx.NewUpdate().Model(&b).Column("state", "completed_at", "final_counts").WherePK().Exec(ctx); err != nil {
			return false, err
		}
		finished := b.event(Finished)
		finished.Code = string(b.State)
		if err := s.Events.Record(ctx, tx, event.From(org, event.BySystem), finished); err != nil {
			return false, err
		}
		return true, s.webhooks.Publish(ctx, tx, org, webhook.Event{Kind: webhook.BatchCompleted, Data: func() (any, error) {
			return completion{b.ID, b.Name, b.TypeValue, b.State, b.Total, c.Minted, c.Sent, c.Failures(), c.Skipped, !b.CancelledAt.IsZero()}, nil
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
