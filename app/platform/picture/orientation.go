package picture

import (
	"image"
	"io"

	"github.com/bep/imagemeta"
	"golang.org/x/image/math/f64"
)

// orientation is the EXIF tag, from 1 to 8, that says how stored pixels must be turned and mirrored to be seen upright.
type orientation uint16

const upright orientation = 1

// turns has, for each orientation, the matrix that takes a stored point to an upright one, both as fractions of the sides.
var turns = map[orientation]f64.Aff3{
	1: {1, 0, 0, 0, 1, 0},
	2: {-1, 0, 1, 0, 1, 0},  // mirror left to right
	3: {-1, 0, 1, 0, -1, 1}, // turn half way
	4: {1, 0, 0, 0, -1, 1},  // mirror top to bottom
	5: {0, 1, 0, 1, 0, 0},   // mirror about the diagonal from the top left
	6: {0, -1, 1, 1, 0, 0},  // turn clockwise
	7: {0, -1, 1, -1, 0, 1}, // mirror about the other diagonal
	8: {0, 1, 0, -1, 0, 1},  // turn anticlockwise
}

func (o orientation) swapsSides() bool { return o >= 5 }

// matrix takes a stored picture of one size to an upright one of another.
func (o orientation) matrix(from, to image.Point) f64.Aff3 {
	m := turns[o]
	fromX, fromY, toX, toY := float64(from.X), float64(from.Y), float64(to.X), float64(to.Y)
	return f64.Aff3{
		m[0] * toX / fromX, m[1] * toX / fromY, m[2] * toX,
		m[3] * toY / fromX, m[4] * toY / fromY, m[5] * toY,
	}
}

// exif is an EXIF block that holds the orientation and nothing else.
func (o orientation) exif() []byte {
	return []byte{
		'M', 'M', 0, 42, 0, 0, 0, 8, // big-endian, with the directory at byte 8
		0, 1, // one entry
		0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, byte(o), 0, 0, // Orientation, one 16-bit number
		0, 0, 0, 0, // no further directory
	}
}

// readOrientation takes a picture with no metadata, or with damaged metadata, to be upright, as browsers do.
func readOrientation(file *io.SectionReader, format Format) orientation {
	found := upright
	_, _ = imagemeta.Decode(imagemeta.Options{
		R:           rewound(file),
		ImageFormat: map[Format]imagemeta.ImageFormat{JPEG: imagemeta.JPEG, PNG: imagemeta.PNG, WebP: imagemeta.WebP}[format],
		Sources:     imagemeta.EXIF,
		ShouldHandleTag: func(tag imagemeta.TagInfo) bool {
			return tag.Tag == "Orientation" && tag.Namespace == "IFD0" // the thumbnail has one of its own
		},
		HandleTag: func(tag imagemeta.TagInfo) error {
			value, _ := tag.Value.(uint16)
			if _, known := turns[orientation(value)]; known {
				found = orientation(value)
			}
			return imagemeta.ErrStopWalking
		},
	})
	return found
}
