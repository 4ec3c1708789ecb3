package upload

import (
	"bytes"
	"context"
	"io"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/picture"
)

// Limits on an image or evidence file.
const (
	MaxBytes    = 25 << 20
	MaxAPIBytes = 5_242_880 // the offers API's contract names this for its image upload
	MaxPixels   = 110_000_000

	// The long side of a stored picture. Evidence must stay legible; an image is shown small, to many.
	EvidenceSide = 2560
	ImageSide    = 1600
	PhotoSide    = 640
)

// Rules say what is taken for one use.
type Rules struct {
	purpose  Purpose
	side     int
	pdf, svg bool
	api      bool // held to MaxAPIBytes
}

var (
	AsEvidence = Rules{purpose: Evidence, side: EvidenceSide, pdf: true}
	AsImage    = Rules{purpose: Image, side: ImageSide, svg: true}
	AsPhoto    = Rules{purpose: Photo, side: PhotoSide}
	AsAPIImage = Rules{purpose: Image, side: ImageSide, api: true}
)

// Input is a file as it arrived: held in Content, or made by Receive.
type Input struct {
	Name    string
	Content []byte

	received *outcome
}

// outcome is a file that is ready to store, or why there is none.
type outcome struct {
	file File
	err  error
}

// Receive does the slow part of Check ahead of it, so that no transaction waits for a picture to be scaled,
// and without reading the file into memory. Check then gives the outcome. content must stay open until the file is stored.
func Receive(ctx context.Context, rules Rules, name string, content *io.SectionReader) Input {
	file, err := rules.prepare(ctx, cleanName(name), content)
	return Input{Name: name, received: &outcome{file, err}}
}

// Check returns the file to store. A refusal blames field. An Input from Receive has been held to the rules given there.
func Check(ctx context.Context, field string, rules Rules, in Input) (File, error) {
	if in.received == nil {
		in = Receive(ctx, rules, in.Name, inMemory(in.Content))
	}
	file, err := in.received.file, in.received.err
	if refusal := fault.As(err); refusal != nil {
		refusal.Fields = []fault.FieldError{{Field: field, Message: refusal.Message}}
	}
	if err != nil {
		return File{}, err
	}
	file.ID = id.New[id.File]()
	return file, nil
}

func (r Rules) prepare(ctx context.Context, name string, content *io.SectionReader) (File, error) {
	file := File{Purpose: r.purpose, Name: name, Stripped: true}
	switch size := content.Size(); {
	case size == 0:
		return File{}, fault.Invalid("%s is empty.", name)
	case r.api && size > MaxAPIBytes:
		return File{}, fault.TooLarge("%s is larger than the limit of 5 MB (5,242,880 bytes).", name)
	case size > MaxBytes:
		return File{}, fault.TooLarge("%s is larger than the limit of 25 MB (26,214,400 bytes).", name)
	case r.pdf && isPDF(content):
		file.ContentType, file.Size, file.stream = "application/pdf", int(size), content
		return file, nil
	case r.svg && picture.IsSVG(content):
		return file.withSVG(ctx, content)
	case picture.IsHEIC(content):
		return File{}, fault.Invalid("%s is a HEIC photo, which cannot be read here. Open it and export it as a JPEG, or send a screenshot of it.", name)
	}
	source, err := picture.Inspect(content)
	switch {
	case err == nil:
		return file.withPicture(ctx, source, r.side)
	case r.pdf:
		return File{}, fault.Invalid("%s is not a PDF or a JPEG, PNG or WebP image.", name)
	}
	return File{}, fault.Invalid("%s is not a JPEG, PNG or WebP image.", name)
}

func isPDF(content *io.SectionReader) bool {
	const signature = "%PDF-"
	start := make([]byte, len(signature))
	_, err := content.ReadAt(start, 0)
	return err == nil && string(start) == signature
}

func inMemory(content []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}
