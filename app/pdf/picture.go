package pdf

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
	"slices"
)

// maxLossless is the most bytes that a picture may take before it is stored as a JPEG. Logos come in well under it.
const maxLossless = 48 << 10

// Picture is ready for any number of documents.
type Picture struct {
	URL string // where an SVG finds it

	width, height int
	filter        string
	colours       []byte
	opacity       []byte // nil if it is opaque
}

// NewPicture compresses a picture at the size that it has, and spoils its pixels.
func NewPicture(scaled *image.RGBA) *Picture {
	size := scaled.Rect.Size()
	var colours, opacity []byte
	for pixel := range slices.Chunk(scaled.Pix, 4) {
		plain := color.NRGBAModel.Convert(color.RGBA{pixel[0], pixel[1], pixel[2], pixel[3]}).(color.NRGBA)
		if plain.A == 0 { // black would bleed into a JPEG's edges
			plain = color.NRGBA{R: 255, G: 255, B: 255}
		}
		colours, opacity = append(colours, plain.R, plain.G, plain.B), append(opacity, plain.A)
		copy(pixel, []byte{plain.R, plain.G, plain.B, 255})
	}
	p := &Picture{width: size.X, height: size.Y, filter: "FlateDecode", colours: deflate(colours)}
	if slices.Min(opacity) < 255 {
		p.opacity = deflate(opacity)
	}
	if len(p.colours) > maxLossless {
		var lossy bytes.Buffer
		_ = jpeg.Encode(&lossy, scaled, &jpeg.Options{Quality: 80}) // a buffer takes everything
		p.filter, p.colours = "DCTDecode", lossy.Bytes()
	}
	return p
}

// Inside is the largest box of the picture's shape that lies in the middle of b.
func (p *Picture) Inside(b Box) Box {
	return p.scaled(b, min(b.W/float64(p.width), b.H/float64(p.height)))
}

// Covering is the smallest box of the picture's shape that hides b.
func (p *Picture) Covering(b Box) Box {
	return p.scaled(b, max(b.W/float64(p.width), b.H/float64(p.height)))
}

func (p *Picture) scaled(b Box, scale float64) Box {
	w, h := float64(p.width)*scale, float64(p.height)*scale
	return Box{b.X + (b.W-w)/2, b.Y + (b.H-h)/2, w, h}
}

// Forget lets go of a picture that will not be drawn again.
func (d *Document) Forget(p *Picture) { delete(d.pictures, p) }

// embed writes a picture the first time that it is drawn.
func (d *Document) embed(p *Picture) object {
	if o, written := d.pictures[p]; written {
		return o
	}
	entries := fmt.Sprintf("/Subtype/Image/Width %d/Height %d/BitsPerComponent 8", p.width, p.height)
	if p.opacity != nil {
		entries += "/SMask " + d.addEncoded(entries+"/ColorSpace/DeviceGray/Filter/FlateDecode", p.opacity).String()
	}
	o := d.addEncoded(entries+"/ColorSpace/DeviceRGB/Filter/"+p.filter, p.colours)
	d.pictures[p] = o
	fmt.Fprintf(&d.pictureNames, "/P%d %s", int(o), o)
	return o
}
