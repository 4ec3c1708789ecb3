package issuance

import (
	"context"
	"fmt"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Notification is what a wallet says became of a credential.
type Notification string

const (
	Kept        Notification = "credential_accepted"
	Deleted     Notification = "credential_deleted"
	StoreFailed Notification = "credential_failure"
)

var notifications = map[Notification]struct {
	step  Step
	event event.Type
}{
	Kept:        {StepAccepted, WalletKept},
	Deleted:     {StepDeleted, WalletDeleted},
	StoreFailed: {StepStoreFailed, WalletCouldNot},
}

// maxDescription is how many bytes of a wallet's own words are kept.
const maxDescription = 500

// Notify puts a wallet's notification on the timeline. Repeating one changes nothing.
func (s *Service) Notify(ctx context.Context, i Issuer, accessToken secret.Token, signed CopyID, what Notification, description string) error {
	v, err := s.authorise(ctx, i, accessToken)
	if err != nil {
		return err
	}
	meaning, known := notifications[what]
	if !known || signed == "" {
		return refuse(InvalidNotification, "A notification needs a notification_id, and credential_accepted, credential_deleted or credential_failure as its event.")
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		var earlier Copy
		err := tx.NewSelect().Model(&earlier).Where("id = ? AND attempt_hash = ?", signed, v.attempt.TokenHash).For("NO KEY UPDATE").Scan(ctx)
		if db.IsMissing(err) {
			return refuse(InvalidNotificationID, "That notification_id was not issued with this access token.")
		}
		if err != nil {
			return fmt.Errorf("lock the copy: %w", err)
		}
		if earlier.Notification == what {
			return nil
		}
		if _, err := tx.ExecContext(ctx, "UPDATE issued_credentials SET notification = ? WHERE id = ?", what, signed); err != nil {
			return fmt.Errorf("store the notification: %w", err)
		}
		if _, err := tx.ExecContext(ctx, "UPDATE wallet_attempts SET step = ?, updated_at = ? WHERE token_hash = ?", meaning.step, s.Now(), v.attempt.TokenHash); err != nil {
			return fmt.Errorf("advance the attempt: %w", err)
		}
		told := v.event(meaning.event)
		note := strings.ToValidUTF8(description[:min(len(description), maxDescription)], "")
		if fault.IsText(note) {
			told.Note = note
		}
		return s.Events.Record(ctx, tx, v.source(), told)
	})
}
