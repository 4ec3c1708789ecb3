package pass

import (
	"encoding/hex"
	"image/color"
	"strings"

	"github.com/laurel-portal/laurel/app/fault"
)

// DefaultColour is the background of a pass whose organisation has chosen none.
const DefaultColour = "#14532d"

// ParseColour reads #rrggbb.
func ParseColour(text string) (color.RGBA, error) {
	rgb, err := hex.DecodeString(strings.TrimPrefix(text, "#"))
	if err != nil || len(rgb) != 3 || text[0] != '#' {
		return color.RGBA{}, fault.Field("colour", "Enter the colour in the form %s.", DefaultColour)
	}
	return color.RGBA{rgb[0], rgb[1], rgb[2], 255}, nil
}
