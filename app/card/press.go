package card

import (
	"image/color"

	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/message"
)

var (
	ink   = color.RGBA{0x20, 0x22, 0x26, 0xff}
	grey  = color.RGBA{0x58, 0x5b, 0x61, 0xff}
	pale  = color.RGBA{0xb4, 0xb6, 0xba, 0xff}
	white = color.RGBA{0xff, 0xff, 0xff, 0xff}
)

// press draws one organisation's cards.
type press struct {
	doc      *pdf.Document
	setter   *pdf.Typesetter
	language *message.Language
	accent   color.RGBA
	logo     *pdf.Picture
}

func (pr press) sheet(paper pdf.Box, faces []face) {
	left, top := (paper.W-columns*(cardWidth+gutter)+gutter)/2, (paper.H-rows*(cardHeight+gutter)+gutter)/2
	pr.doc.Page(paper, func(p pdf.Canvas) {
		for n, f := range faces {
			column, row := float64(n%columns), float64(n/columns)
			pr.card(p, pdf.Box{X: left + column*(cardWidth+gutter), Y: top + row*(cardHeight+gutter), W: cardWidth, H: cardHeight}, f)
			pr.doc.Forget(f.photo)
		}
		hint := pr.language.Say("Print at actual size, and cut along the lines.")
		p.Text(pr.setter.Fit(hint, pdf.Style{Typeface: pdf.Sans, Size: 8, Colour: grey}, paper.W-2*left, 12), left, top-20, pdf.Left)
	})
}

func (pr press) card(p pdf.Canvas, b pdf.Box, f face) {
	const margin, bandHeight, codeSide = 11, 34, 84
	outline := pdf.Rounded(b, 3.18*pdf.MM)
	p.Within(outline, func() { p.Fill(pdf.Rectangle(pdf.Box{X: b.X, Y: b.Y, W: b.W, H: bandHeight}), pr.accent) })
	p.Stroke(outline, pale, 0.5)

	x := b.X + margin
	if pr.logo != nil {
		at := pr.logo.Inside(pdf.Box{Y: b.Y + 8, W: 56, H: bandHeight - 16})
		at.X = x + 3
		p.Fill(pdf.Rounded(pdf.Box{X: x, Y: b.Y + 5, W: at.W + 6, H: bandHeight - 10}, 4), white)
		p.Picture(pr.logo, at)
		x += at.W + 13
	}
	organisation := pr.setter.Fit(f.Profile.Name, pdf.Style{Typeface: pdf.SansBold, Size: 11, Colour: white}, b.X+b.W-margin-x, bandHeight-8)
	p.Text(organisation, x, b.Y+(bandHeight-organisation.H)/2, pdf.Left)

	code := pdf.Box{X: b.X + b.W - margin - codeSide, Y: b.Y + bandHeight + 10, W: codeSide, H: codeSide}
	p.QR(f.Link, code)
	p.Text(pr.setter.Fit(f.Code, pdf.Style{Typeface: pdf.SansBold, Size: 10.5, Colour: ink, Spaced: true}, codeSide+8, 14), code.X+codeSide/2, code.Y+codeSide+6, pdf.Centre)
	pr.person(p, pdf.Box{X: b.X + margin, Y: code.Y, W: code.X - b.X - 2*margin, H: b.H - bandHeight - 18}, f)
}

func (pr press) person(p pdf.Canvas, b pdf.Box, f face) {
	y, hintWidth := b.Y, b.W
	name := pdf.Style{Typeface: pdf.SansBold, Size: 17, Colour: ink}
	room := 62.0
	if f.photo != nil {
		frame := pdf.Box{X: b.X, Y: b.Y, W: 54, H: 66}
		p.Within(pdf.Rounded(frame, 4), func() { p.Picture(f.photo, f.photo.Covering(frame)) })
		y, hintWidth, name.Size, room = y+frame.H+4, b.W-frame.W-7, 13, b.H-frame.H-4
	}
	written := pr.setter.Fit(f.Name, name, b.W, room)
	p.Text(written, b.X, y, pdf.Left)
	if written.H == 0 { // there is no name, or no font for it: leave a line to write it on
		p.Stroke(pdf.Line(b.X, y+26, b.X+b.W, y+26), grey, 0.5)
	}
	hint := pr.setter.Fit(pr.language.Say("Scan to see my qualifications"), pdf.Style{Typeface: pdf.Sans, Size: 8, Colour: grey}, hintWidth, 42)
	if f.photo != nil {
		p.Text(hint, b.X+b.W-hintWidth, b.Y+(66-hint.H)/2, pdf.Left)
	} else {
		p.Text(hint, b.X, b.Y+b.H-hint.H, pdf.Left)
	}
}
