package door

import (
	"context"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// touch marks the credentials that meet a condition as changed, and queues their providers' turn.
func (s *Service) touch(ctx context.Context, tx bun.Tx, condition string, args ...any) (int, error) {
	var touched []ID
	_, err := tx.NewUpdate().Model((*Credential)(nil)).
		Set("changed_at = greatest(?, changed_at + interval '1 second'), review_at = NULL", s.Now().Truncate(time.Second)).
		Where(condition, args...).Returning("id").Exec(ctx, &touched)
	if err != nil || len(touched) == 0 {
		return 0, err
	}
	return len(touched), s.Jobs.AddMany(ctx, tx, slice.Map(touched, func(c ID) river.InsertManyParams { return river.InsertManyParams{Args: syncArgs{c}} }))
}

func (s *Service) peopleChanged(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := s.touch(ctx, tx, "person_id IN (?) AND "+liveMobile, bun.List(event.People(events)))
	return err
}

func (s *Service) grantsChanged(ctx context.Context, tx bun.Tx, events []event.Event) error {
	types := bun.List(slice.Map(events, func(e event.Event) id.Type { return e.CredentialType }))
	_, err := s.touch(ctx, tx, "person_id IN (?) AND "+liveMobile+
		" AND EXISTS (SELECT FROM access_kinds WHERE number = kind_number AND required_type_id IN (?))", bun.List(event.People(events)), types)
	return err
}

// providersSaved tries failures again, since new settings are their usual cure.
func (s *Service) providersSaved(ctx context.Context, tx bun.Tx, events []event.Event) error {
	_, err := s.touch(ctx, tx, failingIn, events[0].Org)
	return err
}

const sweepChunk = 500

// Sweep queues what time has made due: dates that begin or end, and HID invitations to ask about.
// The door check does not wait for it.
func (s *Service) Sweep(ctx context.Context) error {
	if _, err := s.DB.ExecContext(ctx, "DELETE FROM google_nonces WHERE expires_at < ?", s.Now().Add(-time.Hour)); err != nil {
		return err
	}
	for {
		n, err := db.InTx(ctx, s.DB, func(tx bun.Tx) (int, error) {
			return s.touch(ctx, tx, "id IN (SELECT id FROM access_credentials WHERE review_at <= ? LIMIT ? FOR NO KEY UPDATE SKIP LOCKED)", s.Now(), sweepChunk)
		})
		if err != nil || n < sweepChunk {
			return err
		}
	}
}
