package door

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// touch marks the credentials that meet a condition as changed, and queues a sync for each.
func (s *Service) touch(ctx context.Context, tx bun.Tx, condition string, args ...any) (int, error) {
	var touched []ID
	_, err := tx.NewUpdate().Model((*Credential)(nil)).
		Set("changed_at = greatest(?, changed_at + interval '1 second'), review_at = NULL", s.Now().Truncate(time.Second)).
		Where(condition, args...).Returning("id").Exec(ctx, &touched)
	if err != nil {
		return 0, fmt.Errorf("mark passes as changed: %w", err)
	}
	if len(touched) == 0 {
		return 0, nil
	}
	return len(touched), s.Jobs.AddMany(ctx, tx, slice.Map(touched, func(c ID) river.InsertManyParams { return river.InsertManyParams{Args: syncArgs{c}} }))
}

// SyncPassesOfPeople has providers follow a change to the holders of passes.
func (s *Service) SyncPassesOfPeople(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := s.touch(ctx, tx, "person_id IN (?) AND "+liveMobile, bun.List(event.People(events)))
	return err
}

// SyncPassesOfGrants has providers follow a change to the grants that passes require.
// Most grants are behind no pass, so a prepared statement looks for them first.
func (s *Service) SyncPassesOfGrants(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var passes []ID
	err := db.Now(ctx, tx, db.Statement{
		Doing: "find the passes that require the grants",
		SQL: "SELECT id::text FROM access_credentials WHERE person_id = ANY ($1) AND " + liveMobile +
			" AND EXISTS (SELECT FROM access_kinds WHERE number = kind_number AND required_type_id = ANY ($2))",
		Args: []any{event.People(events), slice.Map(events, func(e event.Event) id.Type { return e.CredentialType })},
		Read: db.Column(&passes),
	})
	if err != nil {
		return err
	}
	if len(passes) == 0 {
		return nil
	}
	_, err = s.touch(ctx, tx, "id IN (?) AND "+liveMobile, bun.List(passes))
	return err
}

// RetryFailedSyncs tries failures again, since new settings are their usual cure.
func (s *Service) RetryFailedSyncs(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := s.touch(ctx, tx, failingIn, events[0].Org)
	return err
}

const sweepChunk = 500

// Sweep queues what time has made due: dates that begin or end, and HID invitations to ask about.
// The door check does not wait for it.
func (s *Service) Sweep(ctx context.Context) error {
	if _, err := s.DB.ExecContext(ctx, "DELETE FROM google_nonces WHERE expires_at < ?", s.Now().Add(-time.Hour)); err != nil {
		return fmt.Errorf("delete old Google nonces: %w", err)
	}
	for {
		n, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (int, error) {
			return s.touch(ctx, tx, "id IN (SELECT id FROM access_credentials WHERE review_at <= ? LIMIT ? FOR NO KEY UPDATE SKIP LOCKED)", s.Now(), sweepChunk)
		})
		if err != nil {
			return err
		}
		if n < sweepChunk {
			return nil
		}
	}
}
