// Package upload checks files by their content and keeps them in Postgres, where backups and every process have them.
package upload

import (
	"bytes"
	"context"
	"fmt"
	"image"
	_ "image/jpeg" // decoders for DecodeConfig
	_ "image/png"
	"path"
	"strings"
	"time"
	"unicode"

	"github.com/laurel-portal/laurel/app/platform/address"

	"github.com/uptrace/bun"
	_ "golang.org/x/image/webp"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Limits on an image or evidence file.
const (
	MaxBytes  = 5_242_880
	MaxPixels = 40_000_000
)

// Purpose decides who may read a file.
type Purpose string

const (
	Image    Purpose = "image" // public at an unguessable address, since wallets and mail clients fetch it
	Evidence Purpose = "evidence"
)

// Input is a file as it arrived.
type Input struct {
	Name    string
	Content []byte
}

// File is a checked file.
type File struct {
	bun.BaseModel `bun:"table:files,alias:f"`

	ID          id.File   `bun:"id,pk"`
	Org         id.Org    `bun:"org_id"`
	Purpose     Purpose   `bun:"purpose"`
	Name        string    `bun:"name"`
	ContentType string    `bun:"content_type"`
	Size        int       `bun:"size"`
	Content     []byte    `bun:"content"`
	CreatedBy   id.Person `bun:"created_by,nullzero"`
	CreatedAt   time.Time `bun:"created_at"`
}

// ImagePath is where an image is served, or "" for no image.
func ImagePath(file id.File) string {
	if file == "" {
		return ""
	}
	return address.Image.For(file)
}

// ImageURL is ImagePath as an absolute URL.
func ImageURL(site platform.Site, file id.File) string {
	if file == "" {
		return ""
	}
	return site.URL(ImagePath(file))
}

// Check accepts a JPEG, PNG or WebP image, and as evidence a PDF too. A refusal blames field.
func Check(field string, purpose Purpose, in Input) (File, error) {
	file := File{ID: id.New[id.File](), Purpose: purpose, Name: cleanName(in.Name), Size: len(in.Content), Content: in.Content}
	if file.Size > MaxBytes {
		return File{}, blame(field, fault.TooLarge("%s is larger than the limit of 5 MB (5,242,880 bytes).", file.Name))
	}
	if purpose == Evidence && bytes.HasPrefix(in.Content, []byte("%PDF-")) {
		file.ContentType = "application/pdf"
		return file, nil
	}
	config, format, err := image.DecodeConfig(bytes.NewReader(in.Content))
	if err != nil || (format != "jpeg" && format != "png" && format != "webp") {
		if purpose == Evidence {
			return File{}, fault.Field(field, "%s is not a PDF or a JPEG, PNG or WebP image.", file.Name)
		}
		return File{}, fault.Field(field, "%s is not a JPEG, PNG or WebP image.", file.Name)
	}
	if int64(config.Width)*int64(config.Height) > MaxPixels {
		return File{}, blame(field, fault.OverLimit("%s has more than the limit of 40 megapixels.", file.Name))
	}
	file.ContentType = "image/" + format
	return file, nil
}

func blame(field string, err *fault.Error) error {
	err.Fields = []fault.FieldError{{Field: field, Message: err.Message}}
	return err
}

func cleanName(name string) string {
	name = path.Base(strings.ReplaceAll(strings.ToValidUTF8(name, ""), `\`, "/"))
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, name))
	if len(runes) == 0 || name == "." || name == "/" {
		return "The file"
	}
	return string(runes[max(0, len(runes)-120):])
}

// Store saves a checked file.
func Store(ctx context.Context, tx bun.Tx, file File, org id.Org, by id.Person, now time.Time) error {
	file.Org, file.CreatedBy, file.CreatedAt = org, by, now
	_, err := tx.NewInsert().Model(&file).Exec(ctx)
	if err != nil {
		return fmt.Errorf("store the file: %w", err)
	}
	return nil
}

// Load returns a file with its content. The caller has authorised the reader.
func Load(ctx context.Context, q bun.IDB, purpose Purpose, fileID id.File) (File, error) {
	var file File
	err := q.NewSelect().Model(&file).Where("id = ? AND purpose = ?", fileID, purpose).Scan(ctx)
	return file, fault.IfMissing(err, "There is no such file.")
}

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
		file, err := Check(field, Image, *c.Upload)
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

// IsImage is false for a PDF.
func (f File) IsImage() bool { return strings.HasPrefix(f.ContentType, "image/") }

// SafeName is the file's name with the ending that its content calls for, so that saving it cannot make a program or a page.
func (f File) SafeName() string {
	_, kind, _ := strings.Cut(f.ContentType, "/")
	if ending := strings.ToLower(path.Ext(f.Name)); ending == "."+kind || (ending == ".jpg" && kind == "jpeg") {
		return f.Name
	}
	return f.Name + "." + kind
}
