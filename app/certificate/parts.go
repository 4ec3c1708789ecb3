package certificate

import (
	"image/color"
	"slices"

	"github.com/laurel-portal/laurel/app/pdf"
)

var (
	ink   = color.RGBA{0x20, 0x22, 0x26, 0xff}
	grey  = color.RGBA{0x58, 0x5b, 0x61, 0xff}
	gold  = color.RGBA{0xc9, 0xa2, 0x4d, 0xff}
	white = color.RGBA{0xff, 0xff, 0xff, 0xff}
)

// drawing is a certificate on its way onto a page.
type drawing struct {
	content
	setter  *pdf.Typesetter
	sheet   pdf.Box
	page    pdf.Canvas
	missing []rune
}

func (d *drawing) fit(text string, style pdf.Style, width, height float64) pdf.Text {
	t := d.setter.Fit(text, style, width, height)
	for _, letter := range t.Missing {
		if !slices.Contains(d.missing, letter) {
			d.missing = append(d.missing, letter)
		}
	}
	return t
}

// lines is fit with a height of so many lines at the style's own size.
func (d *drawing) lines(text string, style pdf.Style, width, most float64) pdf.Text {
	return d.fit(text, style, width, most*style.Size*pdf.Leading)
}

// across is where text with an anchor is drawn in a box.
func across(b pdf.Box, anchor pdf.Anchor) float64 { return b.X + b.W*float64(anchor) }

// masthead is the logo, with the organisation's name beside it.
func (d *drawing) masthead(b pdf.Box, anchor pdf.Anchor) {
	var logo pdf.Box
	gap := 0.0
	if d.logo != nil {
		logo, gap = d.logo.Inside(pdf.Box{Y: b.Y, W: 130, H: b.H}), 14
	}
	name := d.fit(d.organisation, pdf.Style{Typeface: pdf.SansBold, Size: 11.5, Colour: ink, Spaced: true}, b.W-logo.W-gap, b.H)
	logo.X = b.X + (b.W-logo.W-gap-name.W)*float64(anchor)
	if d.logo != nil {
		d.page.Picture(d.logo, logo)
	}
	d.page.Text(name, logo.X+logo.W+gap, b.Y+(b.H-name.H)/2, pdf.Left)
}

// voice is how a layout sets the wording. Without a style for the title, the layout draws that itself.
type voice struct{ title, line, name, credential, note pdf.Style }

// paragraph is one part of the body.
type paragraph struct {
	text        string
	style       pdf.Style
	lines, room float64 // the most that it may take, and the room after it
	rule        bool
}

// body sets the wording and the claims in the middle of a box, all smaller together until they fit.
func (d *drawing) body(b pdf.Box, anchor pdf.Anchor, v voice) {
	const claimsInRow, claimRow = 3, 40
	paragraphs := slices.DeleteFunc([]paragraph{
		{d.Title, v.title, 1.3, 30, true},
		{d.BeforeName, v.line, 2, 10, false}, {d.name, v.name, 1.6, 6, false},
		{d.AfterName, v.line, 2, 6, false}, {d.credential, v.credential, 2, 6, false},
		{d.awardedBy, v.line, 2, 6, false}, {d.Note, v.note, 4, 6, false},
	}, func(p paragraph) bool { return p.text == "" || p.style.Size == 0 })
	rows := slices.Collect(slices.Chunk(d.claims, claimsInRow))

	var texts []pdf.Text
	scale, height := 1.0, 0.0
	for ; ; scale *= 0.93 {
		texts, height = nil, float64(len(rows))*claimRow*scale
		for _, p := range paragraphs {
			p.style.Size *= scale
			t := d.lines(p.text, p.style, b.W, p.lines)
			texts, height = append(texts, t), height+t.H+p.room*scale
		}
		if height <= b.H || scale < 0.4 {
			break
		}
	}
	x, y := across(b, anchor), b.Y+(b.H-height)/2
	for n, t := range texts {
		d.page.Text(t, x, y, anchor)
		if paragraphs[n].rule {
			d.rule(x, y+t.H+10*scale, anchor)
		}
		y += t.H + paragraphs[n].room*scale
	}
	for _, row := range rows {
		d.row(row, pdf.Box{X: b.X, Y: y + 10*scale, W: b.W}, anchor, scale)
		y += claimRow * scale
	}
}

// fact draws a value under its label.
func (d *drawing) fact(f fact, b pdf.Box, anchor pdf.Anchor, scale float64) {
	label := d.lines(f.label, pdf.Style{Typeface: pdf.Sans, Size: 7 * scale, Colour: grey, Spaced: true}, b.W, 1)
	d.page.Text(label, across(b, anchor), b.Y, anchor)
	d.page.Text(d.lines(f.value, pdf.Style{Typeface: pdf.Sans, Size: 11 * scale, Colour: ink}, b.W, 1.35), across(b, anchor), b.Y+10*scale, anchor)
}

// row sets facts side by side, each in a third of a box.
func (d *drawing) row(facts []fact, b pdf.Box, anchor pdf.Anchor, scale float64) {
	const gap = 10
	width := min(b.W/3, 180)
	x := b.X + (b.W-width*float64(len(facts))+gap)*float64(anchor)
	for n, f := range facts {
		d.fact(f, pdf.Box{X: x + float64(n)*width, Y: b.Y, W: width - gap}, anchor, scale)
	}
}

// factsBesideCode puts the code at the right of a box, and the dates and number against it.
func (d *drawing) factsBesideCode(b pdf.Box) {
	const side, step = 68, 29
	d.code(pdf.Box{X: b.X + b.W - side, Y: b.Y, W: side, H: side})
	top := b.Y + (b.H+4-float64(len(d.facts))*step)/2
	for n, f := range d.facts {
		d.fact(f, pdf.Box{X: b.X, Y: top + float64(n)*step, W: b.W - side - 18}, pdf.Right, 1)
	}
}

func (d *drawing) code(b pdf.Box) {
	d.page.QR(d.link, b)
	d.page.Text(d.lines(d.linkHint, pdf.Style{Typeface: pdf.Sans, Size: 7.5, Colour: grey}, b.W+12, 1), b.X+b.W/2, b.Y+b.H+6, pdf.Centre)
}

// signatureBlock is a line, with any signature above it. Under it is the signer, or else the organisation.
func (d *drawing) signatureBlock(b pdf.Box, anchor pdf.Anchor) {
	line := b.Y + 48
	if d.signature != nil {
		at := d.signature.Inside(pdf.Box{Y: b.Y - 2, W: b.W, H: 48})
		at.X, at.Y = b.X+(b.W-at.W)*float64(anchor), line-2-at.H
		d.page.Picture(d.signature, at)
	}
	who := d.signerName
	if who == "" {
		who = d.organisation
	}
	d.page.Stroke(pdf.Line(b.X, line, b.X+b.W, line), grey, 0.5)
	name := d.lines(who, pdf.Style{Typeface: pdf.SansBold, Size: 10.5, Colour: ink}, b.W, 1.4)
	d.page.Text(name, across(b, anchor), line+5, anchor)
	d.page.Text(d.lines(d.signerTitle, pdf.Style{Typeface: pdf.Sans, Size: 9, Colour: grey}, b.W, 1.6), across(b, anchor), line+5+name.H, anchor)
}
