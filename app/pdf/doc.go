// Package pdf writes PDFs of shapes, pictures and shaped text, a page at a time.
//
// go-text/typesetting shapes and wraps the text. The file is written here, because the PDF libraries place text by character
// and not by glyph, which cannot show Arabic or Devanagari, and because they hold a whole document in memory.
//
// Each shaped cluster becomes one glyph of an embedded Type 3 font, mapped to the characters that it came from. So text can be
// searched and copied in any script, and any font with outlines can be embedded without subsetting it.
//
// Lengths are in points, from the top left of the page.
//
//	document.go  the file: its objects, pages and index
//	page.go      drawing on a page
//	svg.go       the same drawing as an SVG, for previews
//	path.go      outlines
//	picture.go   pictures, compressed once
//	fonts.go     the embedded fonts, and those found on the machine
//	text.go      shaping text, and fitting it into a box
//	glyphs.go    the Type 3 fonts
package pdf
