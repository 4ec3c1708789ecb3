package ui

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"github.com/laurel-portal/laurel/app/platform/colour"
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

// ColourSheet puts a profile's colour in place of Laurel's green, since style attributes are forbidden. Verdicts keep their own colours.
func ColourSheet(hex string) string {
	white, black := color.RGBA{255, 255, 255, 255}, color.RGBA{}
	rule := func(accent, strong, soft, onAccent color.RGBA) string {
		channels := func(c color.RGBA) string { return fmt.Sprintf("%d %d %d", c.R, c.G, c.B) }
		return fmt.Sprintf(".btn,.link,a:not([class]),.control,summary,.dock,.branded{--accent:%s;--accent-strong:%s;--accent-soft:%s;--on-accent:%s}",
			channels(accent), channels(strong), channels(soft), channels(onAccent))
	}
	// The page's ground is a little darker than paper, so the colour is too.
	light, dark := colour.Mix(colour.OnPaper(hex), black, 0.12), colour.Mix(colour.OnPaper(hex), white, 0.6)
	return rule(light, colour.Mix(light, black, 0.2), colour.Mix(light, white, 0.92), white) +
		"@media screen and (prefers-color-scheme:dark){" + rule(dark, colour.Mix(dark, white, 0.3), colour.Mix(dark, black, 0.8), black) + "}"
}
