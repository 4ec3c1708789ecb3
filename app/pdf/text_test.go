package pdf

import (
	"bytes"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-text/typesetting/font"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/font/gofont/goregular"

	"github.com/laurel-portal/laurel/app/pdf/pdftest"
)

var large = Style{Typeface: Serif, Size: 40, Colour: color.RGBA{}}

func written(t *testing.T, s *Typesetter, style Style, texts ...string) []byte {
	var file bytes.Buffer
	doc := New(&file)
	doc.Page(A4.Landscape(), func(page Canvas) {
		for n, text := range texts {
			set := s.Fit(text, style, 760, 60)
			require.Empty(t, set.Missing, text)
			page.Text(set, 40, 20+float64(n)*62, Left)
		}
	})
	require.NoError(t, doc.Close(Info{Title: "Sample (1) \\ نموذج"}))
	return file.Bytes()
}

func TestTextInEachScriptIsCopiedAsItWasTyped(t *testing.T) {
	t.Parallel()
	s := NewFonts().Typesetter()
	names := []string{"Office of Zoë Thórsdóttir", "Nguyễn Thị Phượng", "Фёдор Ґудзь", "Ελένη Παπαδοπούλου", "ليلى عبد الله الأحمد", "שרה כהן", "प्रिया क्षत्रिय द्विवेदी", "สมศักดิ์ น้ำใจดี"}
	for _, style := range []Style{large, {Typeface: SerifBold, Size: 30}, {Typeface: SerifItalic, Size: 17}, {Typeface: Sans, Size: 11}, {Typeface: SansBold, Size: 30, Spaced: true}} {
		copied := pdftest.Text(t, written(t, s, style, names...))
		for _, name := range names {
			require.Contains(t, copied, name, style.Typeface)
		}
	}
}

// glyphs are those of one line, from left to right.
func glyphs(s *Typesetter, text string) (all []font.GID) {
	for _, c := range s.Fit(text, large, 1000, 60).lines[0].clusters {
		for _, p := range c.parts {
			all = append(all, p.glyph)
		}
	}
	return all
}

func TestScriptsAreShaped(t *testing.T) {
	t.Parallel()
	s := NewFonts().Typesetter()
	alone, joined := glyphs(s, "س")[0], glyphs(s, "سسس")
	require.NotContains(t, joined, alone, "Arabic letters join")
	require.Len(t, map[font.GID]bool{joined[0]: true, joined[1]: true, joined[2]: true}, 3, "first, middle and last forms")
	// As HarfBuzz shapes it. Releases 0.3.4 and 0.3.5 of go-text/typesetting skip lookups, and leave letters with dots unjoined.
	require.Equal(t, []font.GID{100, 68, 324, 18, 70}, glyphs(s, "ليلى"))

	require.Equal(t, []font.GID{glyphs(s, "ב")[0], glyphs(s, "א")[0]}, glyphs(s, "אב"), "Hebrew runs from the right")
	require.Equal(t, glyphs(s, "क")[0], glyphs(s, "कि")[1], "the vowel is drawn before its consonant")
	require.Len(t, glyphs(s, "क्ष"), 1, "a conjunct is one glyph")

	var order []string
	for _, c := range s.Fit("אב Mo 12 גד", large, 1000, 60).lines[0].clusters {
		order = append(order, c.text)
	}
	require.Equal(t, "דג Mo 12 בא", strings.Join(order, ""), "words of both directions keep their places")
}

func TestLongTextShrinksThenWrapsThenIsCutShort(t *testing.T) {
	t.Parallel()
	s := NewFonts().Typesetter()
	require.Equal(t, large.Size, s.Fit("Ada", large, 300, 60).Size)
	for _, text := range []string{strings.Repeat("W", 200), strings.Repeat("Maria de Toledo ", 13), strings.Repeat("สมศักดิ์", 25), strings.Repeat("عبد الله ", 22)} {
		set := s.Fit(text, large, 300, 60)
		require.LessOrEqual(t, set.W, 301.0)
		require.LessOrEqual(t, set.H, 60.1)
		require.Greater(t, set.Size, smallest, "a name of the greatest length is whole")
	}
	cut := s.Fit(strings.Repeat("word ", 400), large, 100, 10)
	require.Len(t, cut.lines, 1)
	require.Equal(t, "…", cut.lines[0].clusters[len(cut.lines[0].clusters)-1].text)
}

func TestALetterThatNoFontHasIsReportedAndNeverDrawn(t *testing.T) {
	t.Parallel()
	s := NewFonts().Typesetter()
	set := s.Fit("Wang 王", large, 300, 60)
	require.Equal(t, []rune("王"), set.Missing)
	require.Empty(t, set.lines)
	require.Equal(t, "Ada", pdftest.Text(t, written(t, s, large, "Ada 🌿")), "an emoji is only left out")
}

func TestAFolderSuppliesWhatTheEmbeddedFontsLack(t *testing.T) {
	t.Parallel()
	const corner = "╔" // which is in the Go fonts, and in none of ours
	require.Empty(t, NewFonts().Typesetter().Fit(corner, large, 300, 60).lines)

	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "a-damaged.ttf"), []byte("no font"), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "go.ttf"), goregular.TTF, 0o600))
	require.Equal(t, "Ada "+corner, pdftest.Text(t, written(t, NewFonts("missing", folder).Typesetter(), large, "Ada "+corner)))
}

func TestMoreGlyphsThanOneFontHoldsAreAllCopied(t *testing.T) {
	t.Parallel()
	var lines []string
	for _, first := range []rune{0x100, 0x120, 0x150, 0x410, 0x430, 0x1e00, 0x1e20, 0x1e40, 0x1e60} {
		var line []rune
		for r := range rune(32) {
			line = append(line, first+r)
		}
		lines = append(lines, string(line))
	}
	require.Equal(t, strings.Join(lines, " "), pdftest.Text(t, written(t, NewFonts().Typesetter(), large, lines...)))
}
