package ui

import (
	"fmt"
	"math"
	"strconv"
)

// rgb is a brand colour. It reaches pages as an SVG fill, since style attributes are forbidden.
type rgb [3]float64

var forest = rgb{0x1f, 0x5c, 0x45}

// parseColour reads "#rrggbb", and gives Laurel's own green for anything else.
func parseColour(hex string) rgb {
	if len(hex) != 7 || hex[0] != '#' {
		return forest
	}
	n, err := strconv.ParseUint(hex[1:], 16, 24)
	if err != nil {
		return forest
	}
	return rgb{float64(n >> 16), float64(n >> 8 & 0xff), float64(n & 0xff)}
}

func (c rgb) String() string { return fmt.Sprintf("#%02x%02x%02x", int(c[0]), int(c[1]), int(c[2])) }

// luminance is relative luminance as WCAG defines it.
func (c rgb) luminance() float64 {
	linear := func(channel float64) float64 {
		channel /= 255
		if channel > 0.04045 {
			return math.Pow((channel+0.055)/1.055, 2.4)
		}
		return channel / 12.92
	}
	return 0.2126*linear(c[0]) + 0.7152*linear(c[1]) + 0.0722*linear(c[2])
}

// pale colours carry black text, and the others white.
func (c rgb) pale() bool { return c.luminance() > 0.28 }

// legible deepens a middling colour until white text reads well on it, watermark included.
func (c rgb) legible() rgb {
	for !c.pale() && c.luminance() > 0.13 {
		c = rgb{c[0] * 0.96, c[1] * 0.96, c[2] * 0.96}
	}
	return c
}

func (c rgb) textClass() string {
	if c.pale() {
		return "bg-white text-black"
	}
	return "bg-forest text-white"
}
