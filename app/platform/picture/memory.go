package picture

import (
	"encoding/binary"
	"image/color"
	"math"
)

// Memory estimates the bytes that Redraw needs. Go's decoders hold a whole picture, so this goes by how it is encoded.
func (s Source) Memory(side int) int64 {
	size := s.scaledSize(side)
	canvas := 4 * int64(size.X) * int64(size.Y)
	// Sides are padded to whole blocks, and decoders keep a few rows besides.
	padded := float64(s.config.Width+16) * float64(s.config.Height+16)
	switch s.Format {
	case JPEG:
		return int64(padded*s.jpegBytesPerPixel()) + canvas
	case PNG:
		return int64(padded*s.pngBytesPerPixel()) + 3*canvas // a PNG can be as large as its canvas, in a buffer that doubles
	case WebP:
		return int64(padded*s.webpBytesPerPixel()) + s.file.Size() + 3*canvas
	}
	return math.MaxInt64 // nothing is known of any other format
}

func (s Source) jpegBytesPerPixel() float64 {
	marker, frame := s.jpegFrame()
	samples := 3.0
	switch {
	case s.config.ColorModel == color.GrayModel:
		samples = 1
	case s.config.ColorModel != color.YCbCrModel:
		samples = 8 // RGB and CMYK are decoded, and then copied
	case len(frame) == 15 && frame[10] == 0x11 && frame[13] == 0x11:
		// Colour is stored at a lower resolution than brightness, by the factors in the first component's two nibbles.
		if factors := frame[7]; factors == 0x22 {
			samples = 1.5
		} else if factors == 0x21 || factors == 0x12 {
			samples = 2
		}
	}
	if marker == markerBaseline || marker == markerExtended {
		return samples
	}
	return 5 * samples // a progressive JPEG also holds a 32-bit coefficient for each sample
}

// jpegFrame returns the marker and the first bytes of the frame header, or nothing if the segments before it are out of order.
func (s Source) jpegFrame() (marker byte, frame []byte) {
	for offset := int64(2); ; {
		head := readAt(s.file, offset, 4)
		if len(head) < 4 || head[0] != 0xff || !hasLength(head[1]) {
			return 0, nil
		}
		if head[1] >= markerBaseline && head[1] <= markerProgressive {
			return head[1], readAt(s.file, offset+4, 15)
		}
		offset += 2 + int64(binary.BigEndian.Uint16(head[2:]))
	}
}

func (s Source) pngBytesPerPixel() float64 {
	const interlaceOffset = 28
	size := 4.0
	switch model := s.config.ColorModel; model {
	case color.Gray16Model, color.RGBA64Model, color.NRGBA64Model:
		size = 8
	default:
		_, paletted := model.(color.Palette)
		if paletted || (model == color.GrayModel && !s.pngHasTransparency()) {
			size = 1
		}
	}
	if string(readAt(s.file, interlaceOffset, 1)) != "\x00" {
		return 2 * size // each pass is decoded apart, and then merged
	}
	return size
}

// pngHasTransparency looks for the chunk that makes the decoder widen grey pixels to four bytes.
func (s Source) pngHasTransparency() bool {
	for offset := int64(len(pngSignature)); ; {
		head := readAt(s.file, offset, 8)
		if len(head) < 8 || string(head[4:]) == "IDAT" {
			return false
		}
		if string(head[4:]) == "tRNS" {
			return true
		}
		offset += pngChunkOverhead + int64(binary.BigEndian.Uint32(head))
	}
}

func (s Source) webpBytesPerPixel() float64 {
	if string(readAt(s.file, riffHeaderSize, 4)) == "VP8 " {
		return 1.5 // lossy, with no transparency
	}
	return 8
}
