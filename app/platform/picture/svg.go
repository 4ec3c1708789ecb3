package picture

import (
	"bytes"
	"context"
	"image"
	"io"
	"math"

	"github.com/srwiley/oksvg"
	"github.com/srwiley/rasterx"
	"golang.org/x/image/math/fixed"
)

const (
	// SVGSide is the long side of the bitmap that an SVG becomes.
	SVGSide = 1024
	// SVGMemory is the most bytes that DrawSVG needs.
	SVGMemory = 96 << 20
	// farthest bounds a point's distance from the canvas, since the rasteriser walks every pixel on the way to it.
	farthest = fixed.Int26_6(32 * SVGSide << 6)
)

// DrawSVG draws an SVG of shapes and gradients as a PNG. Nothing is fetched and no script runs.
// It gives ErrUnreadable for one that it would draw wrongly, that is too complex, or that is unfinished when ctx ends.
func DrawSVG(ctx context.Context, file *io.SectionReader) (drawn Bitmap, err error) {
	// The library panics on some malformed values, and boundedScanner has no other way to stop it.
	defer func() {
		if recover() != nil {
			drawn, err = Bitmap{}, ErrUnreadable
		}
	}()
	shapes, err := filterSVG(file)
	if err != nil {
		return Bitmap{}, ErrUnreadable
	}
	icon, err := oksvg.ReadReplacingCurrentColor(bytes.NewReader(shapes), "black", oksvg.StrictErrorMode)
	if err != nil {
		return Bitmap{}, ErrUnreadable
	}
	view := icon.ViewBox
	hasArea := view.W > 0 && view.H > 0 && !math.IsInf(view.W+view.H, 0)
	if !hasArea || len(icon.SVGPaths) == 0 {
		return Bitmap{}, ErrUnreadable
	}
	scale := SVGSide / max(view.W, view.H)
	width, height := max(1, int(math.Round(view.W*scale))), max(1, int(math.Round(view.H*scale)))
	// The library scales the width of lines only when the axes are scaled differently, so they differ by too little to see.
	icon.Transform = rasterx.Identity.Scale(scale, scale*1.000001).Translate(-view.X, -view.Y)
	canvas := image.NewRGBA(image.Rect(0, 0, width, height))
	scanner := boundedScanner{rasterx.NewScannerGV(width, height, canvas, canvas.Rect), ctx}
	icon.Draw(rasterx.NewDasher(width, height, scanner), 1)
	return encodePNG(canvas)
}

// boundedScanner stops a drawing, by panicking, when it strays too far or its context ends.
type boundedScanner struct {
	rasterx.Scanner
	ctx context.Context
}

func (s boundedScanner) Start(to fixed.Point26_6) {
	s.check(to)
	s.Scanner.Start(to)
}

func (s boundedScanner) Line(to fixed.Point26_6) {
	s.check(to)
	s.Scanner.Line(to)
}

func (s boundedScanner) Draw() {
	s.check(fixed.Point26_6{})
	s.Scanner.Draw()
}

func (s boundedScanner) check(p fixed.Point26_6) {
	if s.ctx.Err() != nil || min(p.X, p.Y) < -farthest || max(p.X, p.Y) > farthest {
		panic(ErrUnreadable)
	}
}
