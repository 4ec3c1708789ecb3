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
