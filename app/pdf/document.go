package pdf

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"sync"
	"unicode/utf16"

	"github.com/klauspost/compress/zlib"
)

// ContentType is a PDF's media type.
const ContentType = "application/pdf"

// Info is what a viewer says of a document.
type Info struct{ Title, Author, Language string }

// object is the number of one of a file's objects. It prints as a reference to it.
type object int

func (o object) String() string { return fmt.Sprintf("%d 0 R", int(o)) }

// Document is a PDF that is being written. It keeps its first error for Close.
type Document struct {
	out     *bufio.Writer
	written int
	offsets []int // of each object, by its number less one
	err     error

	tree, resources object
	pages           []object
	pictures        map[*Picture]object
	pictureNames    strings.Builder

	glyphs glyphSet
}

// New begins a document. The caller must Close it.
func New(w io.Writer) *Document {
	d := &Document{out: bufio.NewWriter(w), pictures: map[*Picture]object{}, glyphs: glyphSet{codes: map[string]glyphCode{}}}
	d.tree, d.resources = d.reserve(), d.reserve()
	d.printf("%%PDF-1.7\n%%\xe2\xe3\xcf\xd3\n")
	return d
}

func (d *Document) printf(format string, args ...any) {
	n, err := fmt.Fprintf(d.out, format, args...)
	d.written += n
	d.err = cmp.Or(d.err, err)
}

func (d *Document) reserve() object {
	d.offsets = append(d.offsets, 0)
	return object(len(d.offsets))
}

// define writes an object that was reserved.
func (d *Document) define(o object, format string, args ...any) object {
	d.offsets[o-1] = d.written
	d.printf("%d 0 obj\n", int(o))
	d.printf(format, args...)
	d.printf("\nendobj\n")
	return o
}

func (d *Document) add(format string, args ...any) object {
	return d.define(d.reserve(), format, args...)
}

// addEncoded writes a stream whose entries name its filter.
func (d *Document) addEncoded(entries string, encoded []byte) object {
	return d.add("<<%s/Length %d>>\nstream\n%s\nendstream", entries, len(encoded), encoded)
}

func (d *Document) addStream(content []byte) object {
	return d.addEncoded("/Filter/FlateDecode", deflate(content))
}

var compressors = sync.Pool{New: func() any { return zlib.NewWriter(nil) }}

func deflate(content []byte) []byte {
	var packed bytes.Buffer
	w := compressors.Get().(*zlib.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	_, _ = w.Write(content) // a buffer takes everything
	_ = w.Close()
	return packed.Bytes()
}

// utf16Hex spells text as PDF's strings and character maps want it.
func utf16Hex(text string) string {
	var hex strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		fmt.Fprintf(&hex, "%04X", unit)
	}
	return hex.String()
}

func references(objects []object) string { return strings.Trim(fmt.Sprint(objects), "[]") }

// Close ends the file.
func (d *Document) Close(info Info) error {
	d.define(d.resources, "<</Font<<%s>>/XObject<<%s>>>>", d.writeFonts(), d.pictureNames.String())
	d.define(d.tree, "<</Type/Pages/Count %d/Kids[%s]>>", len(d.pages), references(d.pages))
	about := d.add("<</Title<FEFF%s>/Author<FEFF%s>>>", utf16Hex(info.Title), utf16Hex(info.Author))
	root := d.add("<</Type/Catalog/Pages %s/Lang<FEFF%s>/ViewerPreferences<</DisplayDocTitle true/PrintScaling/None>>>>", d.tree, utf16Hex(info.Language))
	index := d.written
	d.printf("xref\n0 %d\n0000000000 65535 f \n", len(d.offsets)+1)
	for _, offset := range d.offsets {
		d.printf("%010d 00000 n \n", offset)
	}
	d.printf("trailer\n<</Size %d/Root %s/Info %s>>\nstartxref\n%d\n%%%%EOF\n", len(d.offsets)+1, root, about, index)
	return cmp.Or(d.err, d.out.Flush())
}
