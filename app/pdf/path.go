package pdf

import (
	"fmt"
	"math"
	"strconv"

	"github.com/skip2/go-qrcode"
)

// MM is a millimetre.
const MM = 72 / 25.4

// Box is a rectangle: its top left corner and its size.
type Box struct{ X, Y, W, H float64 }

// Inset is the box with a margin taken off each side.
func (b Box) Inset(margin float64) Box {
	return Box{b.X + margin, b.Y + margin, b.W - 2*margin, b.H - 2*margin}
}

// Around is the square with a centre and a side.
func Around(x, y, side float64) Box { return Box{x - side/2, y - side/2, side, side} }

// Path is an outline. The zero value is empty.
type Path struct {
	steps []step
	x, y  float64
}

// step is a PDF operator, with the coordinates of its points.
type step struct {
	operator byte
	numbers  []float64
}

func (p *Path) add(operator byte, numbers ...float64) *Path {
	p.steps = append(p.steps, step{operator, numbers})
	if last := len(numbers) - 1; last > 0 {
		p.x, p.y = numbers[last-1], numbers[last]
	}
	return p
}

func (s step) appendNumbers(text []byte) []byte {
	for _, n := range s.numbers {
		text = append(strconv.AppendFloat(text, math.Round(n*100)/100, 'f', -1, 64), ' ')
	}
	return text
}

// operators spell the path for a PDF.
func (p *Path) operators() (text []byte) {
	for _, s := range p.steps {
		text = append(s.appendNumbers(text), s.operator, '\n')
	}
	return text
}

// data spells the path for an SVG.
func (p *Path) data() (text []byte) {
	commands := map[byte]byte{'m': 'M', 'l': 'L', 'c': 'C', 'h': 'Z'}
	for _, s := range p.steps {
		text = s.appendNumbers(append(text, commands[s.operator]))
	}
	return text
}

// Move begins a part of the path.
func (p *Path) Move(x, y float64) *Path { return p.add('m', x, y) }

// Line goes straight to a point.
func (p *Path) Line(x, y float64) *Path { return p.add('l', x, y) }

// Cubic curves to the last point by way of two others.
func (p *Path) Cubic(x1, y1, x2, y2, x, y float64) *Path { return p.add('c', x1, y1, x2, y2, x, y) }

// Quad curves to the last point by way of another.
func (p *Path) Quad(cx, cy, x, y float64) *Path {
	return p.Cubic((p.x+2*cx)/3, (p.y+2*cy)/3, (x+2*cx)/3, (y+2*cy)/3, x, y)
}

// Close goes back to where the part began.
func (p *Path) Close() *Path { return p.add('h') }

// Rectangle is a box's outline.
func Rectangle(b Box) *Path { return new(Path).rectangle(b) }

func (p *Path) rectangle(b Box) *Path {
	return p.Move(b.X, b.Y).Line(b.X+b.W, b.Y).Line(b.X+b.W, b.Y+b.H).Line(b.X, b.Y+b.H).Close()
}

// Line is a straight one.
func Line(x1, y1, x2, y2 float64) *Path { return new(Path).Move(x1, y1).Line(x2, y2) }

// Rounded is a box with round corners. A square whose radius is half its side is a circle.
func Rounded(b Box, radius float64) *Path {
	left, top, right, bottom := b.X, b.Y, b.X+b.W, b.Y+b.H
	near := radius * 0.4477 // how far from its corner a quarter circle's control point lies
	p := new(Path).Move(left+radius, top)
	p.Line(right-radius, top).Cubic(right-near, top, right, top+near, right, top+radius)
	p.Line(right, bottom-radius).Cubic(right, bottom-near, right-near, bottom, right-radius, bottom)
	p.Line(left+radius, bottom).Cubic(left+near, bottom, left, bottom-near, left, bottom-radius)
	return p.Line(left, top+radius).Cubic(left, top+near, left+near, top, left+radius, top).Close()
}

// qrModules outlines the dark parts of a link's QR code, a run at a time.
func qrModules(link string, b Box) (*Path, error) {
	path := new(Path)
	code, err := qrcode.New(link, qrcode.Medium)
	if err != nil {
		return path, fmt.Errorf("make a QR code: %w", err)
	}
	code.DisableBorder = true
	modules := code.Bitmap()
	side := b.W / float64(len(modules))
	for y, row := range modules {
		for x := 0; x < len(row); x++ {
			start := x
			for x < len(row) && row[x] {
				x++
			}
			if x > start {
				path.rectangle(Box{b.X + float64(start)*side, b.Y + float64(y)*side, float64(x-start) * side, side})
			}
		}
	}
	return path, nil
}
