package offer

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db"
)

// UploadImage keeps an image for a claim, a type or a profile to refer to.
func (s *Service) UploadImage(ctx context.Context, by account.Actor, image upload.Input) (id.File, error) {
	if err := by.Require(account.Issuer); err != nil {
		return "", err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (id.File, error) {
		file, err := upload.ImageChange{Upload: &image}.Apply(ctx, tx, "image", "", by.Org.ID, by.Person, s.Now())
		if err != nil {
			return "", err
		}
		return file, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: ImageUploaded, Subject: string(file)})
	})
}
