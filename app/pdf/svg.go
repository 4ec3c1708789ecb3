package pdf

import (
	"fmt"
	"html"
	"image/color"
	"strings"

	"github.com/laurel-portal/laurel/app/platform/colour"
)

// SVG has draw fill a page, and returns it as an element for a preview, since phones show no PDF inside a page.
// Its text is outlines, and its pictures are by their URLs. A page can hold only one.
func SVG(sheet Box, draw func(Canvas)) string {
	s := &svg{glyphs: map[string]int{}}
	s.printf(`<svg viewBox="0 0 %.2f %.2f" aria-hidden="true"><rect width="100%%" height="100%%" fill="#fff"/>`, sheet.W, sheet.H)
	draw(s)
	return s.String() + "</svg>"
}

type svg struct {
	strings.Builder
	glyphs map[string]int
	clips  int
}

func (s *svg) printf(format string, args ...any) { fmt.Fprintf(&s.Builder, format, args...) }

func (s *svg) Fill(path *Path, c color.RGBA) {
	s.printf(`<path fill="%s" d="%s"/>`, colour.Hex(c), path.data())
}

func (s *svg) Stroke(path *Path, c color.RGBA, width float64) {
	s.printf(`<path fill="none" stroke="%s" stroke-width="%.2f" d="%s"/>`, colour.Hex(c), width, path.data())
}

func (s *svg) Within(path *Path, draw func()) {
	s.clips++
	s.printf(`<clipPath id="clip-%d"><path d="%s"/></clipPath><g clip-path="url(#clip-%[1]d)">`, s.clips, path.data())
	draw()
	s.printf("</g>")
}

func (s *svg) Picture(p *Picture, b Box) {
	s.printf(`<image href="%s" x="%.2f" y="%.2f" width="%.2f" height="%.2f"/>`, html.EscapeString(p.URL), b.X, b.Y, b.W, b.H)
}

func (s *svg) QR(link string, b Box) {
	modules, _ := qrModules(link, b) // a preview can do without
	s.Fill(modules, color.RGBA{})
}

func (s *svg) Text(t Text, x, y float64, anchor Anchor) {
	t.eachLine(x, y, anchor, func(l line, x, y float64) {
		s.printf(`<g fill="%s" transform="translate(%.2f %.2f) scale(%.5f %.5f)">`, colour.Hex(t.Colour), x, y, t.Size/em, -t.Size/em)
		pen := 0
		for _, c := range l.clusters {
			if _, defined := s.glyphs[c.shape()]; !defined {
				s.glyphs[c.shape()] = len(s.glyphs)
				s.printf(`<defs><path id="glyph-%d" d="%s"/></defs>`, s.glyphs[c.shape()], c.outline().data())
			}
			s.printf(`<use href="#glyph-%d" x="%d"/>`, s.glyphs[c.shape()], pen)
			pen += c.advance
		}
		s.printf("</g>")
	})
}
