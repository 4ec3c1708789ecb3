package pdf

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
)

// cluster is the glyphs that stand for some characters. Its lengths are in thousandths of the size.
type cluster struct {
	text    string
	face    *font.Face
	parts   []part
	advance int
}

type part struct {
	glyph font.GID
	x, y  int
}

// shape is the same for clusters that look the same.
func (c cluster) shape() string { return fmt.Sprintf("%p %v", c.face, c.parts) }

// clustersOf returns those of a run, from left to right.
func clustersOf(run shaping.Output, text []rune) (clusters []cluster) {
	for rest := run.Glyphs; len(rest) > 0; rest = rest[rest[0].GlyphCount:] {
		characters := slices.Clone(text[rest[0].ClusterIndex:][:rest[0].RuneCount])
		c := cluster{text: string(characters), face: run.Face}
		for _, g := range rest[:rest[0].GlyphCount] {
			if g.GlyphID != 0 && g.GlyphID != font.EmptyGlyph {
				c.parts = append(c.parts, part{g.GlyphID, c.advance + g.XOffset.Round(), g.YOffset.Round()})
			}
			c.advance += g.XAdvance.Round()
		}
		if run.Direction.Progression() == di.TowardTopLeft {
			slices.Reverse(characters) // viewers turn such text round by the character, and would otherwise reverse a ligature's
			clusters = append(clusters, c.spread(characters)...)
		} else if slices.ContainsFunc(characters, isMark) { // pdf.js gives no width to a glyph whose text has one
			clusters = append(clusters, c.spread(characters)...)
		} else {
			clusters = append(clusters, c)
		}
	}
	return clusters
}

func isMark(r rune) bool { return unicode.Is(unicode.Mn, r) }

// spread gives each character of a cluster a glyph, of which only the first is drawn. Those that are not marks share its width.
func (c cluster) spread(characters []rune) (each []cluster) {
	wide := max(len(slices.DeleteFunc(slices.Clone(characters), isMark)), 1)
	left := c.advance
	for _, r := range characters {
		one := cluster{text: string(r), face: c.face}
		if !isMark(r) {
			one.advance = c.advance / wide
		}
		each, left = append(each, one), left-one.advance
	}
	each[0].parts = c.parts
	each[0].advance += left
	return each
}

// outlineOf is empty for a space, and for a glyph that is only a picture.
func outlineOf(face *font.Face, glyph font.GID) font.GlyphOutline {
	switch data := face.GlyphData(glyph).(type) {
	case font.GlyphOutline:
		return data
	case font.GlyphSVG:
		return data.Outline
	case font.GlyphBitmap:
		if data.Outline != nil {
			return *data.Outline
		}
	}
	return font.GlyphOutline{}
}

// glyphsInFont is as many as one byte can name, without zero.
const glyphsInFont = 255

// glyphCode is where a cluster is among a document's fonts.
type glyphCode struct{ font, code int }

type writtenGlyph struct {
	drawing object
	text    string
	advance int
}

type glyphSet struct {
	codes   map[string]glyphCode
	written []writtenGlyph
}

// glyph writes a cluster the first time that it is drawn. Its kerning is part of it, so that no viewer sees a gap in a word.
func (d *Document) glyph(c cluster) glyphCode {
	key := fmt.Sprint(c.shape(), c.advance, " ", c.text)
	code, written := d.glyphs.codes[key]
	if !written {
		count := len(d.glyphs.written)
		code = glyphCode{count / glyphsInFont, 1 + count%glyphsInFont}
		d.glyphs.codes[key] = code
		d.glyphs.written = append(d.glyphs.written, writtenGlyph{d.addStream(c.drawing()), c.text, c.advance})
	}
	return code
}

// outline is the cluster's shape, with y upwards.
func (c cluster) outline() *Path {
	path, scale := new(Path), em/float64(c.face.Upem())
	for _, p := range c.parts {
		shape := outlineOf(c.face, p.glyph)
		for _, segment := range shape.Segments {
			var at []float64
			for _, point := range segment.ArgsSlice() {
				at = append(at, float64(point.X)*scale+float64(p.x), float64(point.Y)*scale+float64(p.y))
			}
			switch segment.Op {
			case opentype.SegmentOpMoveTo:
				path.Move(at[0], at[1])
			case opentype.SegmentOpLineTo:
				path.Line(at[0], at[1])
			case opentype.SegmentOpQuadTo:
				path.Quad(at[0], at[1], at[2], at[3])
			case opentype.SegmentOpCubeTo:
				path.add('c', at...)
			}
		}
	}
	for _, s := range path.steps { // whole thousandths are fine enough, and half the bytes
		for n := range s.numbers {
			s.numbers[n] = math.Round(s.numbers[n])
		}
	}
	return path
}

// drawing is the cluster as a Type 3 glyph, which takes the colour of its text.
func (c cluster) drawing() []byte {
	outline := c.outline()
	var left, bottom, right, top float64
	for _, s := range outline.steps {
		for point := range slices.Chunk(s.numbers, 2) {
			left, bottom, right, top = min(left, point[0]), min(bottom, point[1]), max(right, point[0]), max(top, point[1])
		}
	}
	if len(outline.steps) > 0 {
		outline.add('f')
	}
	return fmt.Appendf(nil, "%d 0 %.0f %.0f %.0f %.0f d1\n%s", c.advance, left, bottom, right, top, outline.operators())
}

// writeFonts returns their entries in the document's resources.
func (d *Document) writeFonts() string {
	var entries strings.Builder
	for number, glyphs := range slices.Collect(slices.Chunk(d.glyphs.written, glyphsInFont)) {
		var names, drawings, widths strings.Builder
		for n, g := range glyphs {
			fmt.Fprintf(&names, "/g%d", n+1)
			fmt.Fprintf(&drawings, "/g%d %s", n+1, g.drawing)
			fmt.Fprintf(&widths, "%d ", g.advance)
		}
		fmt.Fprintf(&entries, "/F%d %s", number, d.add("<</Type/Font/Subtype/Type3/FontBBox[-1000 -1000 3000 1500]/FontMatrix[.001 0 0 .001 0 0]"+
			"/FirstChar 1/LastChar %d/Widths[%s]/Encoding<</Differences[1%s]>>/CharProcs<<%s>>/ToUnicode %s>>",
			len(glyphs), &widths, &names, &drawings, d.addStream(characterMap(glyphs))))
	}
	return entries.String()
}

// characterMap tells a viewer which characters each glyph of a font stands for.
func characterMap(glyphs []writtenGlyph) []byte {
	const mostInBlock = 100
	m := []byte("/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def\n" +
		"/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n1 begincodespacerange <00> <FF> endcodespacerange\n")
	code := 0
	for block := range slices.Chunk(glyphs, mostInBlock) {
		m = fmt.Appendf(m, "%d beginbfchar\n", len(block))
		for _, g := range block {
			code++
			m = fmt.Appendf(m, "<%02X> <%s>\n", code, utf16Hex(g.text))
		}
		m = append(m, "endbfchar\n"...)
	}
	return append(m, "endcmap CMapName currentdict /CMap defineresource pop end end\n"...)
}
