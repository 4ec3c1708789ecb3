package pdf

import (
	"cmp"
	"image/color"
	"slices"
	"strings"
	"unicode"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

const (
	// em is the size at which all text is shaped, and the unit of the embedded glyphs.
	em = 1000
	// Leading is the height of a line, for each point of its size.
	Leading = 1.28
	// smallest is the size below which text is cut short instead.
	smallest = 5.0
)

// Style is how text looks.
type Style struct {
	Typeface Typeface
	Size     float64 // the largest
	Colour   color.RGBA
	// Spaced sets text in capitals with room between them, if its script has capitals.
	Spaced bool
}

// Text has been shaped, and broken into lines.
type Text struct {
	Style // with the size that fits
	W, H  float64
	// Missing has the characters that no font has. The text is then empty.
	Missing []rune
	lines   []line
}

type line struct {
	clusters []cluster // from left to right
	width    float64   // in thousandths of the size
}

// Typesetter has what shaping reuses. Only one goroutine may use it, or the Text that it sets.
type Typesetter struct {
	fonts     *Fonts
	faces     map[*font.Font]*font.Face
	chosen    map[rune]*font.Face // for the text in hand
	first     *font.Face
	segmenter shaping.Segmenter
	shaper    shaping.HarfbuzzShaper
	wrapper   shaping.LineWrapper
}

// Typesetter lends one, until Release.
func (f *Fonts) Typesetter() *Typesetter {
	if s, kept := f.setters.Get().(*Typesetter); kept {
		return s
	}
	return &Typesetter{fonts: f, faces: map[*font.Font]*font.Face{}}
}

// Release hands the typesetter on, once all that it has set is drawn.
func (s *Typesetter) Release() { s.fonts.setters.Put(s) }

func (s *Typesetter) face(f *font.Font) *font.Face {
	if s.faces[f] == nil {
		s.faces[f] = font.NewFace(f)
	}
	return s.faces[f]
}

// ResolveFace is shaping.Fontmap.
func (s *Typesetter) ResolveFace(r rune) *font.Face { return cmp.Or(s.chosen[r], s.first) }

// choose finds a face for each character. It leaves out the symbols that have none, such as emoji, and returns any other as missing.
func (s *Typesetter) choose(text string, style Style) (kept, missing []rune) {
	first := s.fonts.typeface(style.Typeface)
	if other := wider[style.Typeface]; other != "" && strings.ContainsFunc(text, func(r rune) bool { return !has(first, r) && has(s.fonts.typeface(other), r) }) {
		first = s.fonts.typeface(other) // for all of it, so that no word changes its face halfway
	}
	s.first, s.chosen = s.face(first), map[rune]*font.Face{}
	for _, r := range text {
		if has(first, r) || unicode.In(r, unicode.Cf, unicode.Variation_Selector) { // shaping hides those
			kept = append(kept, r)
		} else if found := s.fonts.fallback(r); found != nil {
			kept, s.chosen[r] = append(kept, r), s.face(found)
		} else if !unicode.In(r, unicode.So, unicode.Sk, unicode.Me, unicode.Cc) {
			missing = append(missing, r)
		}
	}
	return kept, missing
}

// directionOf goes by the first letter.
func directionOf(text []rune) di.Direction {
	for _, r := range text {
		properties, _ := bidi.LookupRune(r)
		if class := properties.Class(); class == bidi.R || class == bidi.AL {
			return di.DirectionRTL
		} else if class == bidi.L {
			break
		}
	}
	return di.DirectionLTR
}

// wrap shapes text, and breaks it into lines of a width in thousandths of its size. Capitals are only how it looks: it is copied as it was typed.
func (s *Typesetter) wrap(typed []rune, spaced bool, width float64) []line {
	text := slices.Clone(typed)
	for n, r := range text {
		if capital := unicode.ToUpper(r); spaced && has(s.first.Font, capital) {
			text[n] = capital
		}
	}
	direction := directionOf(text)
	var runs []shaping.Output
	for _, part := range s.segmenter.Split(shaping.Input{Text: text, RunEnd: len(text), Direction: direction, Size: fixed.I(em)}, s) {
		runs = append(runs, s.shaper.Shape(part))
	}
	if spaced {
		shaping.AddSpacing(runs, text, 0, fixed.I(em/7))
	}
	wrapped, _ := s.wrapper.WrapParagraph(shaping.WrapConfig{Direction: direction}, int(width), text, shaping.NewSliceIterator(runs))
	lines := make([]line, len(wrapped))
	for n, runs := range wrapped {
		for _, run := range slices.SortedFunc(slices.Values(runs), func(a, b shaping.Output) int { return cmp.Compare(a.VisualIndex, b.VisualIndex) }) {
			lines[n].clusters = append(lines[n].clusters, clustersOf(run, typed)...)
		}
		for _, c := range lines[n].clusters {
			lines[n].width += float64(c.advance)
		}
	}
	return lines
}

// Fit sets text as one paragraph, as large as its style and a box allow. What does not fit at the smallest size ends in an ellipsis.
func (s *Typesetter) Fit(text string, style Style, width, height float64) Text {
	text = norm.NFC.String(strings.Join(strings.Fields(text), " "))
	style.Spaced = style.Spaced && !strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Lo, r) || r == 'ß' })
	t := Text{Style: style}
	var characters []rune
	characters, t.Missing = s.choose(text, style)
	for len(characters) > 0 && len(t.Missing) == 0 {
		t.lines = s.wrap(characters, style.Spaced, width*em/t.Size)
		t.H = float64(len(t.lines)) * t.Size * Leading
		if t.H <= height+0.01 || len(characters) == 1 {
			break
		}
		if t.Size > smallest {
			t.Size = max(t.Size*0.93, smallest)
		} else {
			characters = append(characters[:max(len(characters)*9/10-1, 0)], '…')
		}
	}
	for _, l := range t.lines {
		t.W = max(t.W, l.width*t.Size/em)
	}
	return t
}

// Anchor is the share of a line that lies to the left of where it is drawn.
type Anchor float64

const (
	Left   Anchor = 0
	Centre Anchor = 0.5
	Right  Anchor = 1
)

// eachLine gives where each line starts on its baseline, for text whose top is at y.
func (t Text) eachLine(x, y float64, anchor Anchor, draw func(l line, x, y float64)) {
	for n, l := range t.lines {
		draw(l, x-float64(anchor)*l.width*t.Size/em, y+(float64(n)*Leading+0.95)*t.Size)
	}
}
