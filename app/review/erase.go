package review

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Erase empties the requests of a person whom the caller has locked, deletes their evidence and messages, and denies those that are pending.
func (s *Service) Erase(ctx context.Context, tx bun.Tx, by account.Actor, person id.Person) error {
	_, err := tx.ExecContext(ctx, `WITH emptied AS (
			UPDATE requests SET note = '', holder_name = '', awarded_by = '', number = '', claims = '{}', comment = '', waiting_on_requester = false
			WHERE person_id = ? RETURNING id),
		unsaid AS (DELETE FROM request_messages WHERE request_id IN (SELECT id FROM emptied))
		DELETE FROM files WHERE id IN (SELECT file_id FROM request_evidence JOIN emptied ON emptied.id = request_id)`, person)
	if err != nil {
		return fmt.Errorf("erase requests: %w", err)
	}
	var denied []Request
	err = tx.NewRaw(`UPDATE requests SET status = 'denied', resolved_at = ?, resolved_by = ? WHERE person_id = ? AND status = 'pending'
		RETURNING id, person_id, type_id, status`, s.Now(), bun.NullZero(by.Person), person).Scan(ctx, &denied)
	if err != nil {
		return fmt.Errorf("deny pending requests: %w", err)
	}
	return s.Events.Record(ctx, tx, by.Source(), slice.Map(denied, func(r Request) event.Event { return r.decided() })...)
}
