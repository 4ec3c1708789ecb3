package certificate

import (
	"math"

	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/colour"
)

// wovenBorder is a band of crossing waves, as on a banknote, with a jewel in each corner.
func (d *drawing) wovenBorder(outer pdf.Box, band float64) {
	d.page.Stroke(pdf.Rectangle(outer.Inset(band/2)), d.accent, band)
	along := outer.Inset(band / 2)
	left, top, right, bottom := along.X, along.Y, along.X+along.W, along.Y+along.H
	var waves pdf.Path
	for _, swing := range []float64{-0.78, -0.4, 0.4, 0.78} {
		wave(&waves, left, top, right, top, swing*band)
		wave(&waves, left, bottom, right, bottom, swing*band)
		wave(&waves, left, top, left, bottom, swing*band)
		wave(&waves, right, top, right, bottom, swing*band)
	}
	d.page.Stroke(&waves, colour.Mix(d.accent, white, 0.6), 0.4)
	d.page.Stroke(pdf.Rectangle(outer.Inset(band+5)), gold, 1)
	for _, x := range []float64{left, right} {
		for _, y := range []float64{top, bottom} {
			d.page.Fill(pdf.Rectangle(pdf.Around(x, y, band)), d.accent)
			d.page.Fill(diamond(x, y, band*0.38), gold)
		}
	}
}

// wave goes from one point to another that is level with it or under it, in a whole number of arches.
func wave(path *pdf.Path, x1, y1, x2, y2, swing float64) {
	const archLength = 17
	arches := math.Round(math.Hypot(x2-x1, y2-y1) / archLength)
	dx, dy := (x2-x1)/arches, (y2-y1)/arches
	path.Move(x1, y1)
	for n := range int(arches) {
		x, y := x1+dx*float64(n), y1+dy*float64(n)
		if dx == 0 {
			path.Quad(x+swing, y+dy/2, x, y+dy)
		} else {
			path.Quad(x+dx/2, y+swing, x+dx, y)
		}
		swing = -swing
	}
}

func diamond(x, y, radius float64) *pdf.Path {
	return new(pdf.Path).Move(x, y-radius).Line(x+radius, y).Line(x, y+radius).Line(x-radius, y).Close()
}

// rule sets the title apart.
func (d *drawing) rule(x, y float64, anchor pdf.Anchor) {
	if anchor == pdf.Left {
		d.page.Stroke(pdf.Line(x, y, x+44, y), gold, 2.5)
		return
	}
	d.page.Stroke(pdf.Line(x-70, y, x-9, y).Move(x+9, y).Line(x+70, y), gold, 0.8)
	d.page.Fill(diamond(x, y, 3.5), gold)
}

// patternedField fills a shape with the accent, and with a rosette of fine circles about a point.
func (d *drawing) patternedField(shape *pdf.Path, x, y float64) {
	const circles, radius = 36, 170
	d.page.Fill(shape, d.accent)
	d.page.Within(shape, func() {
		for n := range circles {
			sin, cos := math.Sincos(2 * math.Pi * float64(n) / circles)
			d.page.Stroke(pdf.Rounded(pdf.Around(x+sin*radius*0.7, y+cos*radius*0.7, 2*radius), radius), colour.Mix(d.accent, white, 0.14), 0.5)
		}
	})
}

// emblem is the type's image, or else its seal.
func (d *drawing) emblem(b pdf.Box) {
	if d.image != nil {
		d.page.Picture(d.image, d.image.Inside(b))
		return
	}
	place := func(p artwork.Point) (x, y float64) { return b.X + (p.X+1)*b.W/2, b.Y + (p.Y+1)*b.H/2 }
	for _, ring := range d.seal {
		curves := ring.Curves()
		path := new(pdf.Path).Move(place(curves[len(curves)-1].End))
		for _, c := range curves {
			cx, cy := place(c.Control)
			x, y := place(c.End)
			path.Quad(cx, cy, x, y)
		}
		d.page.Fill(path, ring.Colour)
	}
}

// medallion is the emblem on colour, where an image needs a white ground.
func (d *drawing) medallion(x, y, side float64) {
	b := pdf.Around(x, y, side)
	if d.image != nil {
		d.page.Fill(pdf.Rounded(b, side/2), white)
		d.page.Stroke(pdf.Rounded(b, side/2), gold, 3)
		b = b.Inset(side * 0.16)
	}
	d.emblem(b)
}
