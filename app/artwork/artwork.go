// Package artwork draws a seal for a credential type that has no image. A seed always gives the same seal, and two seeds rarely give two that look alike.
package artwork

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"

	"golang.org/x/image/vector"

	"github.com/laurel-portal/laurel/app/platform/colour"
)

// Seal is rings of petals, the outermost first, in a square from -1 to 1.
type Seal []Ring

// Ring is a closed outline of equal petals.
type Ring struct {
	Colour color.RGBA
	petals int
	// Each petal is two curves, from a trough to its tip and on to the next trough. belly is the radius of their control points.
	trough, belly, tip float64
	width              float64 // how far those lie from the petal's middle: from 0, to 1 at the trough
	turn               float64 // in petals
}

// Point is a place in the seal's square.
type Point struct{ X, Y float64 }

// Curve is a quadratic one, from where the one before it ends.
type Curve struct{ Control, End Point }

// Curves go round the ring. The first starts where the last ends.
func (r Ring) Curves() (curves []Curve) {
	at := func(petal, radius float64) Point {
		sin, cos := math.Sincos(2 * math.Pi * (petal + r.turn) / float64(r.petals))
		return Point{radius * sin, -radius * cos}
	}
	for n := range r.petals {
		middle := float64(n)
		curves = append(curves, Curve{at(middle-r.width/2, r.belly), at(middle, r.tip)}, Curve{at(middle+r.width/2, r.belly), at(middle+0.5, r.trough)})
	}
	return curves
}

func disc(radius float64, c color.RGBA) Ring {
	return Ring{Colour: c, petals: 4, trough: radius, belly: radius / math.Cos(math.Pi/8), tip: radius, width: 0.5}
}

var (
	gold  = color.RGBA{0xd9, 0xb3, 0x5f, 0xff}
	cream = color.RGBA{0xff, 0xfa, 0xee, 0xff}
	// grounds are deep colours that gold stands out on.
	grounds = []color.RGBA{
		{0x9b, 0x1c, 0x2e, 0xff}, {0xb4, 0x45, 0x1a, 0xff}, {0x6b, 0x3a, 0x22, 0xff}, {0x2f, 0x6b, 0x2f, 0xff}, {0x0b, 0x6e, 0x74, 0xff}, {0x12, 0x62, 0xa8, 0xff},
		{0x1b, 0x2a, 0x5e, 0xff}, {0x4b, 0x3b, 0xb0, 0xff}, {0x6d, 0x28, 0x86, 0xff}, {0xa8, 0x22, 0x6b, 0xff}, {0x4a, 0x5a, 0x6c, 0xff}, {0x22, 0x24, 0x28, 0xff},
	}
)

// Of is a seed's seal, in a colour of its own.
func Of(seed string) Seal {
	sum := sha256.Sum256([]byte("colour " + seed))
	return In(seed, grounds[int(sum[0])%len(grounds)])
}

// In is a seed's seal in a given colour, which must be dark enough to carry cream.
func In(seed string, ground color.RGBA) Seal {
	random := rand.New(rand.NewChaCha8(sha256.Sum256([]byte(seed))))
	edges := []Ring{
		{petals: 24, trough: 0.88, belly: 0.935, tip: 0.99, width: 0.5}, // a starburst
		{petals: 16, trough: 0.89, belly: 1, tip: 0.99, width: 0.7},     // scallops
		{petals: 10, trough: 0.86, belly: 1.02, tip: 0.99, width: 0.7},
		{petals: 12, trough: 0.86, belly: 0.95, tip: 0.99, width: 0.6},
		{petals: 6, trough: 0.86, belly: 0.89, tip: 0.99, width: 0.5}, // a hexagon
		{petals: 8, trough: 0.91, belly: 0.93, tip: 0.99, width: 0.5},
		disc(0.96, gold),
	}
	edge := edges[random.IntN(len(edges))]
	edge.Colour = gold
	flowers := []Ring{
		{trough: 0.3, belly: 0.72, tip: 1, width: 0.95},    // leaves
		{trough: 0.45, belly: 1.02, tip: 0.97, width: 0.8}, // round petals
		{trough: 0.42, belly: 0.5, tip: 1, width: 0.35},    // a star
		{trough: 0.15, belly: 0.85, tip: 1, width: 0.6},    // a daisy
	}
	petals := 5 + random.IntN(8)
	flower := func(size, turn float64, c color.RGBA) Ring {
		r := flowers[random.IntN(len(flowers))]
		return Ring{Colour: c, petals: petals, trough: r.trough * size, belly: r.belly * size, tip: r.tip * size, width: r.width, turn: turn}
	}
	inks := []color.RGBA{cream, gold}
	first := random.IntN(2)
	return Seal{
		edge, disc(0.8, ground), disc(0.75, gold), disc(0.725, ground),
		flower(0.66, 0.5, colour.Mix(ground, cream, 0.4)), flower(0.6, 0, inks[first]), flower(0.34, 0.5*float64(random.IntN(2)), ground), disc(0.11, inks[1-first]),
	}
}

// SVG draws the seal for a page.
func (s Seal) SVG() []byte {
	var svg strings.Builder
	svg.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="-200 -200 400 400">`)
	for _, ring := range s {
		curves := ring.Curves()
		start := curves[len(curves)-1].End
		fmt.Fprintf(&svg, `<path fill="%s" d="M%.0f %.0fQ`, colour.Hex(ring.Colour), 200*start.X, 200*start.Y)
		for _, c := range curves {
			fmt.Fprintf(&svg, " %.0f %.0f %.0f %.0f", 200*c.Control.X, 200*c.Control.Y, 200*c.End.X, 200*c.End.Y)
		}
		svg.WriteString(`"/>`)
	}
	return []byte(svg.String() + "</svg>")
}

// PNG draws the seal for mail and for badges.
func (s Seal) PNG() []byte {
	const side = 400
	picture := image.NewRGBA(image.Rect(0, 0, side, side))
	scale := func(n float64) float32 { return float32((n + 1) * side / 2) }
	pen := vector.NewRasterizer(side, side)
	for _, ring := range s {
		curves := ring.Curves()
		start := curves[len(curves)-1].End
		pen.Reset(side, side)
		pen.MoveTo(scale(start.X), scale(start.Y))
		for _, c := range curves {
			pen.QuadTo(scale(c.Control.X), scale(c.Control.Y), scale(c.End.X), scale(c.End.Y))
		}
		pen.Draw(picture, picture.Rect, image.NewUniform(ring.Colour), image.Point{})
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture) // a buffer takes everything
	return file.Bytes()
}
