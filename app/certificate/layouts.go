package certificate

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pdf"
)

// The layouts are in points, from the top left, and stretch to either paper.

// sheetOf is the page that a design needs.
func sheetOf(design grant.CertificateDesign) pdf.Box {
	if design.Layout == grant.Portrait {
		return design.Paper.Portrait()
	}
	return design.Paper.Landscape()
}

func (d *drawing) draw(page pdf.Canvas) {
	d.page = page
	switch cmp.Or(d.layout, grant.Classic) {
	case grant.Classic:
		d.classic()
	case grant.Modern:
		d.modern()
	case grant.Portrait:
		d.portrait()
	}
}

// classic is centred, inside a woven border.
func (d *drawing) classic() {
	d.wovenBorder(d.sheet.Inset(20), 15)
	inner := d.sheet.Inset(64)
	middle, foot := d.sheet.W/2, inner.Y+inner.H-82

	d.masthead(pdf.Box{X: inner.X, Y: inner.Y - 4, W: inner.W, H: 44}, pdf.Centre)
	d.body(pdf.Box{X: inner.X + 20, Y: inner.Y + 50, W: inner.W - 40, H: foot - inner.Y - 64}, pdf.Centre, voice{
		title:      pdf.Style{Typeface: pdf.Serif, Size: 30, Colour: d.accent, Spaced: true},
		line:       pdf.Style{Typeface: pdf.SerifItalic, Size: 17, Colour: grey},
		name:       pdf.Style{Typeface: pdf.Serif, Size: 50, Colour: ink},
		credential: pdf.Style{Typeface: pdf.SerifBold, Size: 28, Colour: d.accent},
		note:       pdf.Style{Typeface: pdf.Serif, Size: 13, Colour: grey},
	})
	d.emblem(pdf.Around(middle, foot+42, 88))
	d.signatureBlock(pdf.Box{X: inner.X + 16, Y: foot, W: 200, H: 82}, pdf.Centre)
	d.factsBesideCode(pdf.Box{X: middle + 70, Y: foot, W: inner.W/2 - 78, H: 82})
}

// modern is ranged left, beside a band of colour.
func (d *drawing) modern() {
	band := pdf.Box{W: 212, H: d.sheet.H}
	d.patternedField(pdf.Rectangle(band), band.W/2, 150)
	d.page.Fill(pdf.Rectangle(pdf.Box{X: band.W, W: 4, H: band.H}), gold)
	d.medallion(band.W/2, 150, 132)
	d.page.Fill(pdf.Rounded(pdf.Box{X: band.W/2 - 50, Y: band.H - 164, W: 100, H: 110}, 8), white)
	d.code(pdf.Box{X: band.W/2 - 38, Y: band.H - 152, W: 76, H: 76})

	inner := pdf.Box{X: band.W + 60, Y: 54, W: d.sheet.W - band.W - 120, H: d.sheet.H - 108}
	foot := inner.Y + inner.H - 82
	d.masthead(pdf.Box{X: inner.X, Y: inner.Y, W: inner.W, H: 42}, pdf.Left)
	d.body(pdf.Box{X: inner.X, Y: inner.Y + 56, W: inner.W, H: foot - inner.Y - 66}, pdf.Left, voice{
		title:      pdf.Style{Typeface: pdf.SansBold, Size: 15, Colour: d.accent, Spaced: true},
		line:       pdf.Style{Typeface: pdf.Sans, Size: 14, Colour: grey},
		name:       pdf.Style{Typeface: pdf.SansBold, Size: 46, Colour: ink},
		credential: pdf.Style{Typeface: pdf.SansBold, Size: 27, Colour: d.accent},
		note:       pdf.Style{Typeface: pdf.Sans, Size: 11.5, Colour: grey},
	})
	d.signatureBlock(pdf.Box{X: inner.X + inner.W - 160, Y: foot, W: 160, H: 82}, pdf.Left)
	d.row(d.facts, pdf.Box{X: inner.X, Y: foot + 54, W: inner.W - 176}, pdf.Left, 1)
}

// portrait is centred, under a field of colour from which the seal hangs.
func (d *drawing) portrait() {
	const depth = 150
	width, middle := d.sheet.W, d.sheet.W/2
	curve := func(path *pdf.Path, y float64) *pdf.Path { return path.Move(0, y).Quad(middle, y+84, width, y) }
	d.patternedField(curve(new(pdf.Path), depth).Line(width, 0).Line(0, 0).Close(), middle, depth+30)
	d.page.Stroke(curve(new(pdf.Path), depth), gold, 4)
	d.medallion(middle, depth+30, 128)
	title := d.fit(d.Title, pdf.Style{Typeface: pdf.Serif, Size: 32, Colour: white, Spaced: true}, width-120, 56)
	d.page.Text(title, middle, 72-title.H/2, pdf.Centre)

	inner := pdf.Box{X: 60, Y: depth + 112, W: width - 120, H: d.sheet.H - depth - 170}
	foot := inner.Y + inner.H - 82
	d.masthead(pdf.Box{X: inner.X, Y: inner.Y, W: inner.W, H: 42}, pdf.Centre)
	d.body(pdf.Box{X: inner.X, Y: inner.Y + 50, W: inner.W, H: foot - inner.Y - 68}, pdf.Centre, voice{
		line:       pdf.Style{Typeface: pdf.SerifItalic, Size: 21, Colour: grey},
		name:       pdf.Style{Typeface: pdf.Serif, Size: 56, Colour: ink},
		credential: pdf.Style{Typeface: pdf.SerifBold, Size: 36, Colour: d.accent},
		note:       pdf.Style{Typeface: pdf.Serif, Size: 15, Colour: grey},
	})
	d.signatureBlock(pdf.Box{X: inner.X, Y: foot, W: 190, H: 82}, pdf.Centre)
	d.factsBesideCode(pdf.Box{X: middle - 20, Y: foot, W: inner.W/2 + 20, H: 82})
	d.page.Fill(pdf.Rectangle(pdf.Box{Y: d.sheet.H - 22, W: width, H: 22}), d.accent)
	d.page.Fill(pdf.Rectangle(pdf.Box{Y: d.sheet.H - 25, W: width, H: 3}), gold)
}
