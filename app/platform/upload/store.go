package upload

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Copy is a new file with the content of a stored one, which need not have been loaded and must still exist when the copy is stored.
func (f File) Copy() File {
	f.original, f.ID = f.ID, id.New[id.File]()
	return f
}

// Store saves a checked file, or a copy.
func Store(ctx context.Context, tx bun.Tx, file File, org id.Org, by id.Person, now time.Time) error {
	file.Org, file.CreatedBy, file.CreatedAt = org, by, now
	if file.stream == nil {
		return insert(ctx, tx, file)
	}
	release, err := Reserve(ctx, 4*file.stream.Size()) // the driver copies it on the way
	if err != nil {
		return err
	}
	defer release()
	return insertStream(ctx, tx, file)
}

func insertStream(ctx context.Context, tx bun.Tx, file File) error {
	file.Content = make([]byte, file.Size)
	if _, err := io.ReadFull(io.NewSectionReader(file.stream, 0, file.stream.Size()), file.Content); err != nil {
		return fmt.Errorf("read the uploaded file: %w", err)
	}
	return insert(ctx, tx, file)
}

// insert binds the content, which bun would write into the statement at twice its size.
func insert(ctx context.Context, tx bun.Tx, f File) error {
	_, err := db.Prepared(tx, `INSERT INTO files (id, org_id, purpose, name, content_type, size, created_by, created_at, stripped, content)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, coalesce((SELECT content FROM files WHERE id = $10), $11))`,
		f.ID, f.Org, f.Purpose, f.Name, f.ContentType, f.Size, db.Null(f.CreatedBy), f.CreatedAt, f.Stripped, db.Null(f.original), f.Content).Exec(ctx)
	if err != nil {
		return fmt.Errorf("store the file: %w", err)
	}
	return nil
}

// Load returns a file with its content, a picture without its metadata. The caller has authorised the reader.
func Load(ctx context.Context, q bun.IDB, purpose Purpose, fileID id.File) (File, error) {
	var file File
	err := q.NewSelect().Model(&file).Where("id = $1 AND purpose = $2").Conn(db.Bound(q, fileID, purpose)).Scan(ctx)
	if err != nil {
		return File{}, fault.IfMissing(err, "There is no such file.")
	}
	if file.Stripped || !file.IsImage() {
		return file, nil
	}
	file, err = file.withoutMetadata(ctx)
	if err != nil {
		return File{}, fmt.Errorf("remove a stored picture's metadata: %w", err)
	}
	if purpose == Evidence {
		return file, nil // a record of what was sent, so its row is left as it is
	}
	// Anyone may fetch an image, as often as they like, so the work is done only once.
	file.Stripped = true
	_, err = q.NewUpdate().Model(&file).Column("name", "content_type", "size", "content", "stripped").WherePK().Exec(ctx)
	if err != nil {
		return File{}, fmt.Errorf("store a picture without its metadata: %w", err)
	}
	return file, nil
}
