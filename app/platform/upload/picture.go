package upload

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/picture"
)

const (
	// compactBytes is the size up to which a picture that needs no turning or scaling keeps its pixels as they are.
	compactBytes = 2 << 20

	// A picture within both of these is taken even if it cannot be redrawn, because the APIs have promised to take it.
	promisedBytes  = 5_242_880
	promisedPixels = 40_000_000

	// Real pictures take a few seconds. These stop one that was made to be slow.
	redrawTime = time.Minute
	svgTime    = 10 * time.Second
)

// withPicture gives the file a picture that is upright, at most side pixels long and without metadata.
func (f File) withPicture(ctx context.Context, source picture.Source, side int) (File, error) {
	if source.Pixels() > MaxPixels {
		return File{}, fault.OverLimit("%s has more than the limit of %d megapixels.", f.Name, MaxPixels/1_000_000)
	}
	if source.Upright() && source.LongSide() <= side && source.Size() <= compactBytes {
		return f.withStripped(source)
	}
	bitmap, err := redraw(ctx, source, side)
	damaged, costly := errors.Is(err, picture.ErrUnreadable), errors.Is(err, errOverBudget)
	promised := source.Size() <= promisedBytes && source.Pixels() <= promisedPixels
	switch {
	case (damaged || costly) && promised:
		return f.withStripped(source)
	case damaged:
		return File{}, fault.Invalid("%s is damaged, or was saved in a way that cannot be read here. Save it again as a JPEG.", f.Name)
	case costly:
		return File{}, fault.OverLimit("%s has too many pixels for the way it was saved. Make it at most 4,000 pixels wide and high, and send it again.", f.Name)
	case err != nil:
		return File{}, err
	}
	return f.with(bitmap, source.Format), nil
}

func (f File) withStripped(source picture.Source) (File, error) {
	bitmap, err := source.Strip()
	if err != nil {
		return File{}, err
	}
	return f.with(bitmap, source.Format), nil
}

func (f File) withSVG(ctx context.Context, content *io.SectionReader) (File, error) {
	bitmap, err := drawWithin(ctx, picture.SVGMemory, svgTime, func(ctx context.Context) (picture.Bitmap, error) { return picture.DrawSVG(ctx, content) })
	if errors.Is(err, picture.ErrUnreadable) {
		return File{}, fault.Invalid("%s is not a JPEG, PNG or WebP image, or an SVG of plain shapes. Export it as a PNG.", f.Name)
	}
	if err != nil {
		return File{}, err
	}
	return f.with(bitmap, "svg"), nil
}

// with gives the file its content, which was made from a picture of some format.
func (f File) with(bitmap picture.Bitmap, from picture.Format) File {
	f.ContentType, f.Content, f.Size = bitmap.Format.ContentType(), bitmap.Content, len(bitmap.Content)
	if bitmap.Format != from {
		f.Name = f.convertedName()
	}
	return f
}

// withoutMetadata cleans a picture that was stored as it arrived. Its pixels change only if it has to be turned.
func (f File) withoutMetadata(ctx context.Context) (File, error) {
	source, err := picture.Inspect(inMemory(f.Content))
	if err != nil {
		return File{}, err
	}
	if source.Upright() {
		return f.withStripped(source)
	}
	return f.withPicture(ctx, source, EvidenceSide)
}

func redraw(ctx context.Context, source picture.Source, side int) (picture.Bitmap, error) {
	return drawWithin(ctx, source.Memory(side), redrawTime, func(ctx context.Context) (picture.Bitmap, error) { return source.Redraw(ctx, side) })
}

// drawWithin waits for memory, and then gives work a limited time.
func drawWithin(ctx context.Context, memory int64, limit time.Duration, work func(context.Context) (picture.Bitmap, error)) (picture.Bitmap, error) {
	release, err := Reserve(ctx, memory)
	if err != nil {
		return picture.Bitmap{}, err
	}
	defer release()
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	bitmap, err := work(limited)
	if ctx.Err() != nil {
		return picture.Bitmap{}, ctx.Err() // the caller has gone, and the picture is not to blame
	}
	return bitmap, err
}
