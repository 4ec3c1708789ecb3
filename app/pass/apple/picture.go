package apple

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	_ "image/gif"  // logos
	_ "image/jpeg" // logos
	"image/png"
	"math"

	"golang.org/x/image/draw"
	_ "golang.org/x/image/webp" // logos

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Sizes in points, which a screen shows at one, two or three pixels each.
const (
	iconSide   = 29
	logoWidth  = 160
	logoHeight = 50
	maxPixels  = 40_000_000
)

// pictures returns the icon, and the logo if there is one, at each scale.
func pictures(file []byte, ground, ink color.RGBA) (map[string][]byte, error) {
	logo, err := decodeLogo(file)
	if err != nil {
		return nil, err
	}
	images := map[string]image.Image{}
	for i, suffix := range []string{".png", "@2x.png", "@3x.png"} {
		scale := i + 1
		side := iconSide * scale
		icon := image.NewRGBA(image.Rect(0, 0, side, side))
		if logo == nil {
			draw.Draw(icon, icon.Rect, image.NewUniform(ground), image.Point{}, draw.Src)
			draw.DrawMask(icon, icon.Rect, image.NewUniform(ink), image.Point{}, leaf(side), image.Point{}, draw.Over)
		} else {
			small := fit(logo, side, side)
			draw.Draw(icon, icon.Rect, image.White, image.Point{}, draw.Src)
			draw.Draw(icon, small.Rect.Add(icon.Rect.Max.Sub(small.Rect.Max).Div(2)), small, image.Point{}, draw.Over)
			images["logo"+suffix] = fit(logo, logoWidth*scale, logoHeight*scale)
		}
		images["icon"+suffix] = icon
	}
	files := map[string][]byte{}
	for name, picture := range images {
		var encoded bytes.Buffer
		if err := png.Encode(&encoded, picture); err != nil {
			return nil, fmt.Errorf("encode the pass's pictures: %w", err)
		}
		files[name] = encoded.Bytes()
	}
	return files, nil
}

var errNotAnImage = fault.Field("logo", "The logo must be a PNG, JPEG, GIF or WebP image.")

// decodeLogo returns the logo at the largest size needed, so that a big one is scaled only once.
func decodeLogo(file []byte) (image.Image, error) {
	if len(file) == 0 {
		return nil, nil
	}
	size, _, err := image.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return nil, errNotAnImage
	}
	if size.Width*size.Height > maxPixels {
		return nil, fault.OverLimit("The logo has more than 40 megapixels.")
	}
	logo, _, err := image.Decode(bytes.NewReader(file))
	if err != nil {
		return nil, errNotAnImage
	}
	if logo.Bounds().Empty() {
		return nil, errNotAnImage
	}
	return fit(logo, logoWidth*3, logoHeight*3), nil
}

func fit(source image.Image, width, height int) *image.RGBA {
	size := source.Bounds().Size()
	if size.X*height > size.Y*width {
		height = max(1, size.Y*width/size.X)
	} else {
		width = max(1, size.X*height/size.Y)
	}
	scaled := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.BiLinear.Scale(scaled, scaled.Rect, source, source.Bounds(), draw.Src, nil)
	return scaled
}

// leaf is the overlap of two circles, lying on the diagonal, with a vein along it.
func leaf(side int) *image.Alpha {
	mask, n := image.NewAlpha(image.Rect(0, 0, side, side)), float64(side)
	for y := range side {
		for x := range side {
			u, v := (float64(x)+0.5)/n-0.5, (float64(y)+0.5)/n-0.5
			along, across := (u-v)/math.Sqrt2, math.Abs(u+v)/math.Sqrt2
			depth := min(0.52-math.Hypot(along, across+0.33), max(across-0.015, along-0.2))
			mask.SetAlpha(x, y, color.Alpha{A: uint8(255 * min(max(depth*n+0.5, 0), 1))})
		}
	}
	return mask
}
