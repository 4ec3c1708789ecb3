package event

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5/pgxpool"
)

// RecordAlone stores, in one round trip, an event that goes with no change. It is for hot paths:
// it keeps only the person, the subject and the code, and tells no follower.
func (l *Log) RecordAlone(ctx context.Context, pool *pgxpool.Pool, source Source, e Event) error {
	_, err := pool.Exec(ctx, `
		INSERT INTO events (org_id, type, at, actor_kind, actor_id, person_id, subject_id, code, correlation_id)
		VALUES ($1, $2, $3, $4, nullif($5, '')::uuid, nullif($6, '')::uuid, nullif($7, '')::uuid, nullif($8, ''), nullif($9, ''))`,
		string(source.Org), string(e.Type), l.clock.Now(), string(source.Kind), string(source.Actor), string(e.Person), e.Subject, e.Code, Correlation(ctx))
	if err != nil {
		return fmt.Errorf("record %s: %w", e.Type, err)
	}
	return nil
}
