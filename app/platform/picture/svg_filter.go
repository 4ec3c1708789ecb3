package picture

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"

	"github.com/srwiley/oksvg"
)

const (
	svgNamespace = "http://www.w3.org/2000/svg"
	// maxSVGBytes bounds the file times the number of its use elements, each of which may repeat nearly all of it.
	maxSVGBytes  = 2 << 20
	maxSVGTokens = 20_000
)

var (
	drawnElements = []string{
		"g", "defs", "use", "style", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "linearGradient", "radialGradient", "stop",
	}
	unseenElements = []string{"title", "desc", "metadata", "script"}
)

// svgFilter copies the elements that the library can draw.
type svgFilter struct {
	in   *xml.Decoder
	out  *xml.Encoder
	open []string // the elements around the current one
	uses int64
}

// filterSVG leaves out what is never seen, and fails for whatever else the library cannot draw, such as text, masks and pictures.
func filterSVG(file *io.SectionReader) ([]byte, error) {
	if file.Size() > maxSVGBytes {
		return nil, ErrUnreadable
	}
	var shapes bytes.Buffer
	f := svgFilter{in: xml.NewDecoder(rewound(file)), out: xml.NewEncoder(&shapes)}
	f.in.CharsetReader = oksvg.NewReaderLabel
	for range maxSVGTokens {
		token, err := f.in.Token()
		if errors.Is(err, io.EOF) && (f.uses+1)*file.Size() <= maxSVGBytes {
			err = f.out.Close()
			return shapes.Bytes(), err
		}
		if err != nil {
			return nil, err
		}
		if err := f.copy(token); err != nil {
			return nil, err
		}
	}
	return nil, ErrUnreadable
}

func (f *svgFilter) copy(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return f.start(token)
	case xml.EndElement:
		f.open = f.open[:len(f.open)-1]
		return f.out.EncodeToken(xml.EndElement{Name: xml.Name{Local: token.Name.Local}})
	case xml.CharData:
		if slices.Contains(f.open, "style") {
			return f.out.EncodeToken(token)
		}
	}
	return nil
}

func (f *svgFilter) start(element xml.StartElement) error {
	name, root := element.Name.Local, len(f.open) == 0
	editorsOwn := element.Name.Space != svgNamespace && element.Name.Space != ""
	switch {
	case root != (name == "svg"):
		return ErrUnreadable
	case editorsOwn || slices.Contains(unseenElements, name):
		return f.in.Skip()
	case !root && !slices.Contains(drawnElements, name):
		return ErrUnreadable
	case name == "use" && slices.Contains(f.open, "defs"):
		return ErrUnreadable // the library would follow a circle of these until the stack overflowed
	case name == "use":
		f.uses++
	}
	f.open = append(f.open, name)
	hasViewBox := slices.ContainsFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == "viewBox" })
	plain := xml.StartElement{Name: xml.Name{Local: name}}
	for _, a := range element.Attr {
		// Beside a viewBox the size does not matter, and it may be in units that the library refuses.
		needless := root && hasViewBox && (a.Name.Local == "width" || a.Name.Local == "height")
		if !needless && (a.Name.Space == "" || a.Name.Local == "href") {
			plain.Attr = append(plain.Attr, xml.Attr{Name: xml.Name{Local: a.Name.Local}, Value: a.Value})
		}
	}
	return f.out.EncodeToken(plain)
}
