package db

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/uptrace/bun"
)

const txAttempts = 4

// Do runs work in a transaction, and commits unless work fails or panics.
// The loser of a deadlock runs again, so work must have no effect outside tx.
func Do(ctx context.Context, d *DB, work func(tx bun.Tx) error) error {
	for attempt := 1; ; attempt++ {
		err := d.once(ctx, work)
		if attempt == txAttempts || !hasCode(err, deadlockDetected, serializationFailure) {
			return err
		}
		select {
		case <-time.After(rand.N(time.Duration(attempt) * 20 * time.Millisecond)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (d *DB) once(ctx context.Context, work func(tx bun.Tx) error) error {
	tx, err := d.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() // does nothing after a commit
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// InTx is Do for work with a result, which is returned only once it is committed.
func InTx[T any](ctx context.Context, d *DB, work func(tx bun.Tx) (T, error)) (T, error) {
	var result, none T
	err := Do(ctx, d, func(tx bun.Tx) (err error) {
		result, err = work(tx)
		return err
	})
	if err != nil {
		return none, err
	}
	return result, nil
}
