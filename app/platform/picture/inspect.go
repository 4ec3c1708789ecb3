package picture

import (
	"bytes"
	"errors"
	"image"
	_ "image/jpeg" // decoders for DecodeConfig
	_ "image/png"
	"io"
	"slices"

	_ "golang.org/x/image/webp"
)

// Format is a kind of bitmap. Its text is the name that package image gives it.
type Format string

const (
	JPEG Format = "jpeg"
	PNG  Format = "png"
	WebP Format = "webp"
)

// ContentType is the format's media type.
func (f Format) ContentType() string { return "image/" + string(f) }

// ErrUnreadable means that a file is not a picture of the kind asked for, or is damaged.
var ErrUnreadable = errors.New("the picture cannot be read")

// Bitmap is an encoded picture.
type Bitmap struct {
	Format  Format
	Content []byte
}

// Source is a JPEG, PNG or WebP file of which only the header has been read.
type Source struct {
	Format Format

	file        *io.SectionReader
	config      image.Config
	orientation orientation
}

// Inspect reads a file's header. Its only error is ErrUnreadable.
func Inspect(file *io.SectionReader) (Source, error) {
	config, name, err := image.DecodeConfig(rewound(file))
	format := Format(name)
	if err != nil || !slices.Contains([]Format{JPEG, PNG, WebP}, format) {
		return Source{}, ErrUnreadable
	}
	return Source{Format: format, file: file, config: config, orientation: readOrientation(file, format)}, nil
}

// Pixels is the picture's width times its height.
func (s Source) Pixels() int64 { return int64(s.config.Width) * int64(s.config.Height) }

// Size is the length of the file in bytes.
func (s Source) Size() int64 { return s.file.Size() }

// LongSide is the greater of its width and height.
func (s Source) LongSide() int { return max(s.config.Width, s.config.Height) }

// Upright is false if its metadata says to turn or mirror it.
func (s Source) Upright() bool { return s.orientation == upright }

// IsHEIC recognises the pictures of iPhones and some other phones, which this package cannot decode.
func IsHEIC(file *io.SectionReader) bool {
	start := readAt(file, 0, 12)
	if len(start) < 12 || string(start[4:8]) != "ftyp" {
		return false
	}
	return slices.Contains([]string{"heic", "heix", "heim", "heis", "hevc", "hevx", "mif1", "msf1"}, string(start[8:]))
}

// IsSVG recognises XML that has an svg element near its start.
func IsSVG(file *io.SectionReader) bool {
	start := bytes.TrimLeft(readAt(file, 0, 4096), "\ufeff \t\r\n")
	return bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("<svg"))
}

// rewound is a new reader of the whole file.
func rewound(file *io.SectionReader) *io.SectionReader {
	return io.NewSectionReader(file, 0, file.Size())
}

// readAt returns fewer bytes than asked for if there are no more.
func readAt(file *io.SectionReader, offset int64, length int) []byte {
	part := make([]byte, length)
	n, _ := file.ReadAt(part, offset)
	return part[:n]
}
