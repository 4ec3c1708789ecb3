package picture

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"

	"golang.org/x/image/draw"
)

const (
	jpegQuality = 85
	// largestPNG is the size past which an opaque picture is taken for a photo, which JPEG suits better.
	largestPNG = 1 << 20
)

// box averages the pixels that each new one covers. It reads each only once, which matters when there are a hundred million.
var box = &draw.Kernel{Support: 0.5, At: func(float64) float64 { return 1 }}

// Redraw returns the picture upright, at most side pixels wide and high, and without metadata.
// A damaged picture gives ErrUnreadable, and so does one that is still being decoded when ctx ends.
func (s Source) Redraw(ctx context.Context, side int) (Bitmap, error) {
	decoded, _, err := image.Decode(cancellable{ctx, rewound(s.file)})
	if err != nil {
		return Bitmap{}, ErrUnreadable
	}
	kernel := draw.BiLinear
	if s.LongSide() >= 3*side {
		kernel = box
	}
	canvas := image.NewRGBA(image.Rectangle{Max: s.scaledSize(side)})
	// Unlike Scale, Transform needs no buffer between the two pictures.
	kernel.Transform(canvas, s.orientation.matrix(decoded.Bounds().Size(), canvas.Rect.Size()), decoded, decoded.Bounds(), draw.Src, nil)
	if s.Format == JPEG {
		return encodeJPEG(canvas)
	}
	lossless, err := encodePNG(canvas)
	if len(lossless.Content) > largestPNG && canvas.Opaque() {
		return encodeJPEG(canvas)
	}
	return lossless, err
}

// scaledSize is the size of the upright picture once it fits in a square. It is never enlarged.
func (s Source) scaledSize(side int) image.Point {
	size := image.Pt(s.config.Width, s.config.Height)
	if s.orientation.swapsSides() {
		size.X, size.Y = size.Y, size.X
	}
	long := s.LongSide()
	if long <= side {
		return size
	}
	return image.Pt(max(1, (size.X*side+long/2)/long), max(1, (size.Y*side+long/2)/long))
}

func encodeJPEG(canvas image.Image) (Bitmap, error) {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, canvas, &jpeg.Options{Quality: jpegQuality}); err != nil {
		return Bitmap{}, fmt.Errorf("encode a JPEG: %w", err)
	}
	return Bitmap{JPEG, file.Bytes()}, nil
}

func encodePNG(canvas image.Image) (Bitmap, error) {
	var file bytes.Buffer
	if err := png.Encode(&file, canvas); err != nil {
		return Bitmap{}, fmt.Errorf("encode a PNG: %w", err)
	}
	return Bitmap{PNG, file.Bytes()}, nil
}

// cancellable fails once its context ends, which is the only way to stop a decoder.
type cancellable struct {
	ctx    context.Context
	reader io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.reader.Read(p)
}
