package ui

import (
	"fmt"
	"strings"

	"github.com/a-h/templ"
	"github.com/skip2/go-qrcode"
)

// QR draws content as a QR code with a label for screen readers: "QR code to open doors".
// It is dark on white in dark mode too, since many scanners cannot read an inverted code.
func QR(content, label string) templ.Component { return qr(content, label, "max-w-64") }

// LargeQR is a QR that fills the screen, for handing over in person.
func LargeQR(content, label string) templ.Component { return qr(content, label, "max-w-[60vh]") }

func qr(content, label, width string) templ.Component {
	code, err := qrcode.New(content, qrcode.Medium)
	if err != nil {
		return tooLongForQR()
	}
	modules := code.Bitmap()
	return templ.Raw(fmt.Sprintf(
		`<svg class="mx-auto aspect-square w-full rounded-xl border bg-white %s" role="img" aria-label="%s" viewBox="0 0 %d %[3]d" shape-rendering="crispEdges">`+
			`<rect width="100%%" height="100%%" fill="#fff"/><path stroke="#000" d="%s"/></svg>`,
		width, templ.EscapeString(label), len(modules), qrPath(modules)))
}

// qrPath strokes each run of dark modules. Relative moves repeat, so they compress well.
func qrPath(modules [][]bool) string {
	var path strings.Builder
	for y, line := range modules {
		pen := -1
		for x := 0; x < len(line); x++ {
			if !line[x] {
				continue
			}
			start := x
			for x < len(line) && line[x] {
				x++
			}
			if pen < 0 {
				fmt.Fprintf(&path, "M%d %d.5h%d", start, y, x-start)
			} else {
				fmt.Fprintf(&path, "m%d 0h%d", start-pen, x-start)
			}
			pen = x
		}
	}
	return path.String()
}
