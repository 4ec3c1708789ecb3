package batch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

// Task is something to do to the rows or invitations of a batch.
type Task string

const (
	mint   Task = "mint"
	Remind Task = "remind" // a new link for those who have not used theirs
	Retry  Task = "retry"  // a new link for those whose delivery failed
	Cancel Task = "cancel" // no more links, and an end to the unused ones
)

var followUps = map[Task]struct {
	choice invitation.Choice
	event  event.Type
	nobody message.Key
}{
	Remind: {invitation.Unclaimed, Reminded, "Nobody in this batch is waiting for a reminder."},
	Retry:  {invitation.Unsent, Retried, "No invitation of this batch has failed."},
	Cancel: {invitation.Unfinished, WasCancelled, "Nothing of this batch is left to cancel."},
}

// choose lists the invitations that a task would touch. As one at a time, an issuer cannot touch their own,
// nor anyone but an operator those to a new organisation.
func (s *Service) choose(ctx context.Context, q bun.IDB, by account.Actor, b Batch, task Task) ([]id.Invitation, error) {
	chosen, err := s.invitations.Choose(ctx, q, b.ID, followUps[task].choice)
	if err != nil {
		return nil, err
	}
	var rows []id.Invitation
	err = q.NewRaw("SELECT id FROM invitations WHERE batch_id = ? AND ((NOT ? AND lower(email) = lower(?)) OR (NOT ? AND action = ?))",
		b.ID, by.Holds(account.Admin), by.Email, by.Operator, invitation.FoundOrganisation).Scan(ctx, &rows)
	if err != nil {
		return nil, fmt.Errorf("find the invitations that the actor may not touch: %w", err)
	}
	barred := make(map[id.Invitation]bool, len(rows))
	for _, i := range rows {
		barred[i] = true
	}
	return slices.DeleteFunc(chosen, func(i id.Invitation) bool { return barred[i] }), nil
}

// Reach says how many invitations a task would touch.
func (s *Service) Reach(ctx context.Context, by account.Actor, batch id.Batch, task Task) (int, error) {
	b, err := readable(ctx, s.DB, by, batch)
	if err != nil {
		return 0, err
	}
	chosen, err := s.choose(ctx, s.DB, by, b, task)
	return len(chosen), err
}

// FollowUp starts a task on a batch as it was seen at a revision, so that confirming twice does it once.
// It returns how many invitations the task is for.
func (s *Service) FollowUp(ctx context.Context, by account.Actor, batch id.Batch, task Task, revision int) (int, error) {
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (int, error) {
		b, err := lock(ctx, tx, by.Org.ID, batch)
		if err != nil {
			return 0, err
		}
		if err := b.requireSender(by); err != nil {
			return 0, err
		}
		switch {
		case b.State.IsDraft():
			return 0, fault.Conflict("This batch has not been sent.")
		case !b.CancelledAt.IsZero():
			return 0, fault.Conflict("The rest of this batch has been cancelled.")
		case b.Revision != revision:
			return 0, fault.Conflict("Something has just been done to this batch, so nothing more was. Look at it again first.")
		}
		stopped := false
		if task == Cancel { // this waits for the chunks that are being done, whose invitations are then chosen too
			stopped, err = db.Changed(tx.ExecContext(ctx, "DELETE FROM batch_slices WHERE batch_id = ?", b.ID))
			if err != nil {
				return 0, fmt.Errorf("delete chunks: %w", err)
			}
			b.CancelledAt = s.Now()
		}
		chosen, err := s.choose(ctx, tx, by, b, task)
		if err != nil {
			return 0, err
		}
		if len(chosen) == 0 && !stopped {
			return 0, fault.Conflict(followUps[task].nobody)
		}
		for part := range slices.Chunk(chosen, chunkSize) {
			if _, err := tx.NewInsert().Model(&chunk{Batch: b.ID, Task: task, Invitations: part, Actor: by.Person}).Returning("NULL").Exec(ctx); err != nil {
				return 0, fmt.Errorf("store chunk: %w", err)
			}
		}
		b.Revision++
		if task != Cancel {
			b.State = Running
			b.CompletedAt, b.FinalCounts = time.Time{}, nil
		}
		if _, err := tx.NewUpdate().Model(&b).WherePK().Exec(ctx); err != nil {
			return 0, fmt.Errorf("save batch: %w", err)
		}
		if err := s.Events.Record(ctx, tx, by.Source(), b.event(followUps[task].event)); err != nil {
			return 0, err
		}
		return len(chosen), s.queue(ctx, tx, b)
	})
}

func (s *Service) followUp(ctx context.Context, tx bun.Tx, by account.Actor, b Batch, next chunk) (err error) {
	terms := invitation.Terms{Life: b.Plan.Life, Bulk: true}
	switch next.Task {
	case Cancel:
		_, err = s.invitations.CancelAll(ctx, tx, by.Source(), next.Invitations, "The rest of the batch was cancelled.")
		return err
	case Remind:
		terms.Lead = append([]string{s.Language.Say("This is a reminder. Its link replaces the one that we sent before.")}, b.terms().Lead...)
	case Retry, mint: // step does the minting itself
	}
	_, err = s.invitations.Reissue(ctx, tx, by.Source(), next.Invitations, terms)
	return err
}
