package upload

import (
	"io"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Purpose decides who may read a file.
type Purpose string

const (
	Image    Purpose = "image" // public at an unguessable address, since wallets and mail clients fetch it
	Evidence Purpose = "evidence"
	Photo    Purpose = "photo" // of a person, for their card
)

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
	Stripped    bool      `bun:"stripped"` // false for a file that was stored with its metadata

	// Instead of Content, a file that is not yet stored may have one of these.
	stream   *io.SectionReader
	original id.File
}

// IsImage is false for a PDF.
func (f File) IsImage() bool { return strings.HasPrefix(f.ContentType, "image/") }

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
