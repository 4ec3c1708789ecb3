package pdf

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"strings"
)

// Paper is a size of sheet. It is stored.
type Paper string

const (
	A4     Paper = "a4"
	Letter Paper = "letter"
)

// Valid reports whether the paper is one of those above.
func (p Paper) Valid() bool { return p == A4 || p == Letter }

// Portrait is the sheet upright. With no paper, it is A4.
func (p Paper) Portrait() Box {
	if p == Letter {
		return Box{W: 612, H: 792}
	}
	return Box{W: 210 * MM, H: 297 * MM}
}

// Landscape is the sheet on its side.
func (p Paper) Landscape() Box { return Box{W: p.Portrait().H, H: p.Portrait().W} }

// Canvas is a page that is being drawn.
type Canvas interface {
	// Fill paints the inside of a path.
	Fill(*Path, color.RGBA)
	// Stroke draws a path as a line.
	Stroke(path *Path, c color.RGBA, width float64)
	// Within keeps what draw paints inside a path.
	Within(path *Path, draw func())
	// Picture fills a box exactly. Picture.Inside and Picture.Covering give boxes that keep its shape.
	Picture(*Picture, Box)
	// QR draws a link as a black code that fills a square. The caller leaves white around it.
	QR(link string, b Box)
	// Text draws it with its top at y.
	Text(t Text, x, y float64, anchor Anchor)
}

// page is the Canvas of a PDF.
type page struct {
	height  float64
	doc     *Document
	content bytes.Buffer
	links   strings.Builder
}

// Page has draw fill a page, and writes it out.
func (d *Document) Page(sheet Box, draw func(Canvas)) {
	p := &page{height: sheet.H, doc: d}
	p.printf("1 0 0 -1 0 %.2f cm\n", sheet.H)
	draw(p)
	d.pages = append(d.pages, d.add("<</Type/Page/Parent %s/MediaBox[0 0 %.2f %.2f]/Resources %s/Contents %s/Annots[%s]>>",
		d.tree, sheet.W, sheet.H, d.resources, d.addStream(p.content.Bytes()), p.links.String()))
}

func (p *page) printf(format string, args ...any) { fmt.Fprintf(&p.content, format, args...) }

func rgb(c color.RGBA) string {
	return fmt.Sprintf("%.3f %.3f %.3f", float64(c.R)/255, float64(c.G)/255, float64(c.B)/255)
}

func (p *page) Fill(path *Path, c color.RGBA) { p.printf("%s rg\n%sf\n", rgb(c), path.operators()) }

func (p *page) Stroke(path *Path, c color.RGBA, width float64) {
	p.printf("%s RG %.2f w\n%sS\n", rgb(c), width, path.operators())
}

func (p *page) Within(path *Path, draw func()) {
	p.printf("q\n%sW n\n", path.operators())
	draw()
	p.printf("Q\n")
}

func (p *page) Picture(picture *Picture, b Box) {
	p.printf("q %.2f 0 0 %.2f %.2f %.2f cm /P%d Do Q\n", b.W, -b.H, b.X, b.Y+b.H, int(p.doc.embed(picture)))
}

func (p *page) QR(link string, b Box) {
	modules, err := qrModules(link, b)
	p.doc.err = cmp.Or(p.doc.err, err)
	p.Fill(modules, color.RGBA{})
	fmt.Fprintf(&p.links, "<</Subtype/Link/Border[0 0 0]/Rect[%.2f %.2f %.2f %.2f]/A<</S/URI/URI<%x>>>>>", b.X, p.height-b.Y-b.H, b.X+b.W, p.height-b.Y, link)
}

func (p *page) Text(t Text, x, y float64, anchor Anchor) {
	t.eachLine(x, y, anchor, func(l line, x, y float64) {
		p.printf("BT %s rg 1 0 0 -1 %.2f %.2f Tm\n", rgb(t.Colour), x, y)
		current := -1
		for _, c := range l.clusters {
			code := p.doc.glyph(c)
			if code.font != current {
				current = code.font
				p.printf("/F%d %.2f Tf", current, t.Size)
			}
			p.printf("<%02X>Tj", code.code)
		}
		p.printf("\nET\n")
	})
}
