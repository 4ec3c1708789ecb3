package upload

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// ImageChange is what a form or call says about an optional image. The zero value keeps the current one.
type ImageChange struct {
	Upload   *Input
	Existing id.File // an image that was uploaded before
	Remove   bool
}

// Apply stores any new image and returns the id to keep. A refusal blames field.
func (c ImageChange) Apply(ctx context.Context, tx bun.Tx, field string, current id.File, org id.Org, by id.Person, now time.Time) (id.File, error) {
	switch {
	case c.Upload != nil:
		file, err := Check(ctx, field, AsImage, *c.Upload)
		if err != nil {
			return "", err
		}
		return file.ID, Store(ctx, tx, file, org, by, now)
	case c.Existing != "":
		if !id.Valid(c.Existing) {
			return "", fault.Field(field, "There is no such image.")
		}
		ours, err := tx.NewSelect().Table("files").Where("id = ? AND org_id = ? AND purpose = ?", c.Existing, org, Image).Exists(ctx)
		if err != nil {
			return "", fmt.Errorf("look for the image: %w", err)
		}
		if !ours {
			return "", fault.Field(field, "There is no such image.")
		}
		return c.Existing, nil
	case c.Remove:
		return "", nil
	}
	return current, nil
}
