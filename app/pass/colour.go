package pass

import (
	"cmp"
	"image/color"

	"github.com/laurel-portal/laurel/app/platform/colour"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Background reads a pass's colour, which is #rrggbb or empty for the default.
func Background(text string) (color.RGBA, error) {
	ground, ok := colour.Parse(cmp.Or(text, colour.Default))
	if !ok {
		return ground, fault.Field("colour", "Enter the colour in the form %s.", colour.Default)
	}
	return ground, nil
}
