package pdf

import (
	"bytes"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/font/opentype/tables"
	"github.com/go-text/typesetting/fontscan"

	"github.com/laurel-portal/laurel/static/fonts"
)

// Typeface is an embedded font, by its file's name.
type Typeface string

const (
	Serif       Typeface = "EBGaramond_400Regular"
	SerifBold   Typeface = "EBGaramond_600SemiBold"
	SerifItalic Typeface = "EBGaramond_400Regular_Italic"
	Sans        Typeface = "Figtree_400Regular"
	SansBold    Typeface = "Figtree_700Bold"
)

var (
	// wider has the Greek, Cyrillic and rarer Latin letters that a typeface lacks.
	wider = map[Typeface]Typeface{Sans: Serif, SansBold: SerifBold}
	// scripts are tried for any other letter.
	scripts = []Typeface{"NotoNaskhArabic_400Regular", "NotoSerifHebrew_400Regular", "NotoSerifDevanagari_400Regular", "NotoSansThaiLooped_400Regular"}
)

// maxAbsent bounds the characters that are remembered as being in no font.
const maxAbsent = 10_000

// Fonts reads each font when it is first needed, and keeps it.
type Fonts struct {
	folders []string
	setters sync.Pool

	mu       sync.Mutex
	embedded map[Typeface]*font.Font

	search sync.Mutex // apart, so that a search of the folders holds up only those who need one
	found  []*font.Font
	absent map[rune]bool
}

// NewFonts returns the embedded fonts. A character that they lack is looked for in the folders, in order.
func NewFonts(folders ...string) *Fonts {
	return &Fonts{folders: folders, embedded: map[Typeface]*font.Font{}, absent: map[rune]bool{}}
}

// SystemFolders are where this machine keeps its fonts.
func SystemFolders() []string {
	folders, _ := fontscan.DefaultFontDirectories(log.New(io.Discard, "", 0)) // it fails only if there are none
	return folders
}

func (f *Fonts) typeface(name Typeface) *font.Font {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.embedded[name] == nil {
		file, _ := fonts.Files.ReadFile(string(name) + ".ttf") // without it, parsing fails
		face, err := font.ParseTTF(bytes.NewReader(file))
		if err != nil {
			panic(err) // the files are fixed, and a test reads them all
		}
		f.embedded[name] = face.Font
	}
	return f.embedded[name]
}

func has(f *font.Font, r rune) bool {
	glyph, mapped := f.NominalGlyph(r)
	return mapped && glyph != 0
}

// fallback returns a font for a character that the chosen typeface lacks, or nil.
func (f *Fonts) fallback(r rune) *font.Font {
	for _, name := range scripts {
		if embedded := f.typeface(name); has(embedded, r) {
			return embedded
		}
	}
	f.search.Lock()
	defer f.search.Unlock()
	if at := slices.IndexFunc(f.found, func(found *font.Font) bool { return has(found, r) }); at >= 0 {
		return f.found[at]
	}
	if f.absent[r] {
		return nil
	}
	for _, folder := range f.folders {
		for _, path := range fontFiles(folder) {
			if found := fontWith(path, r); found != nil {
				f.found = append(f.found, found)
				return found
			}
		}
	}
	if len(f.absent) < maxAbsent {
		f.absent[r] = true
	}
	return nil
}

// fontFiles lists those in and beneath a folder, with the bold, thin and slanted ones last.
func fontFiles(folder string) []string {
	var regular, others []string
	_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, _ error) error { // what cannot be read is passed over
		name := strings.ToLower(filepath.Base(path))
		switch {
		case !slices.Contains([]string{".ttf", ".otf", ".ttc", ".otc"}, filepath.Ext(name)):
		case strings.Contains(name, "lastresort"): // it has a box for every character
		case slices.ContainsFunc(strings.Fields("bold black light thin italic oblique"), func(word string) bool { return strings.Contains(name, word) }):
			others = append(others, filepath.Join(folder, path))
		default:
			regular = append(regular, filepath.Join(folder, path))
		}
		return nil
	})
	return append(regular, others...)
}

// fontWith returns the font of a file that has an outline for a character, or nil. It reads a font whole only if its map has the character.
func fontWith(path string, r rune) *font.Font {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	loaders, _ := opentype.NewLoaders(file) // a damaged file has none
	for _, loader := range loaders {
		if !maps(loader, r) {
			continue
		}
		found, err := font.NewFont(loader)
		if err != nil {
			continue
		}
		glyph, _ := found.NominalGlyph(r)
		if len(outlineOf(font.NewFace(found), glyph).Segments) > 0 {
			return found
		}
	}
	return nil
}

func maps(loader *opentype.Loader, r rune) bool {
	raw, err := loader.RawTable(opentype.MustNewTag("cmap"))
	if err != nil {
		return false
	}
	table, _, err := tables.ParseCmap(raw)
	if err != nil {
		return false
	}
	characters, _, err := font.ProcessCmap(table, tables.FPNone)
	if err != nil {
		return false
	}
	glyph, mapped := characters.Lookup(r)
	return mapped && glyph != 0
}
