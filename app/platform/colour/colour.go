// Package colour reads an organisation's colour, and picks the text that is legible on it.
package colour

import (
	"encoding/hex"
	"fmt"
	"image/color"
	"math"
	"strings"
)

// Default is Laurel's own green, for an organisation that has chosen none.
const Default = "#1f5c45"

// Parse reads #rrggbb, in either case.
func Parse(text string) (color.RGBA, bool) {
	digits, marked := strings.CutPrefix(text, "#")
	rgb, err := hex.DecodeString(digits)
	if !marked || err != nil || len(rgb) != 3 {
		return color.RGBA{}, false
	}
	return color.RGBA{rgb[0], rgb[1], rgb[2], 255}, true
}

// Hex is the inverse of Parse.
func Hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// Ink is white where that has WCAG's contrast of 4.5 on the ground, and otherwise black, which then has.
func Ink(ground color.RGBA) color.RGBA {
	luminance := 0.2126*linear(ground.R) + 0.7152*linear(ground.G) + 0.0722*linear(ground.B)
	if 1.05/(luminance+0.05) >= 4.5 {
		return color.RGBA{255, 255, 255, 255}
	}
	return color.RGBA{A: 255}
}

// linear undoes sRGB's curve.
func linear(channel uint8) float64 {
	v := float64(channel) / 255
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

// Mix goes a share of the way from one colour to another.
func Mix(from, to color.RGBA, share float64) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*share + 0.5) }
	return color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xff}
}

// OnPaper is a profile's colour, darkened until it reads as text on white. Without one it is a slate blue, since what people keep should not look like Laurel's.
func OnPaper(profile string) color.RGBA {
	c, chosen := Parse(profile)
	if !chosen {
		return color.RGBA{0x24, 0x3b, 0x5e, 0xff}
	}
	for Ink(c).R == 0 {
		c = Mix(c, color.RGBA{}, 0.06)
	}
	return c
}
