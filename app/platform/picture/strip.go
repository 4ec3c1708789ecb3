package picture

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// Strip returns the file with only the parts that draw it, and the pixels untouched. It holds the whole file in memory.
// A picture that is not upright keeps its orientation tag, and nothing else.
func (s Source) Strip() (Bitmap, error) {
	content := make([]byte, s.file.Size())
	if _, err := io.ReadFull(rewound(s.file), content); err != nil {
		return Bitmap{}, fmt.Errorf("read the picture: %w", err)
	}
	var exif []byte
	if !s.Upright() {
		exif = s.orientation.exif()
	}
	switch s.Format {
	case JPEG:
		return Bitmap{JPEG, stripJPEG(content, exif)}, nil
	case PNG:
		return Bitmap{PNG, stripPNG(content, exif)}, nil
	case WebP:
		return Bitmap{WebP, stripWebP(content, exif)}, nil
	}
	return Bitmap{}, ErrUnreadable
}

const (
	pngSignature     = "\x89PNG\r\n\x1a\n"
	pngChunkOverhead = 12 // length, name and checksum
)

var pngDrawingChunks = []string{"IHDR", "PLTE", "tRNS", "gAMA", "cHRM", "sRGB", "IDAT", "acTL", "fcTL", "fdAT", "IEND"}

func stripPNG(file, exif []byte) []byte {
	kept := []byte(pngSignature)
	for rest := file[len(pngSignature):]; len(rest) >= pngChunkOverhead; {
		name := string(rest[4:8])
		size := min(pngChunkOverhead+int64(binary.BigEndian.Uint32(rest)), int64(len(rest)))
		if slices.Contains(pngDrawingChunks, name) {
			kept = append(kept, rest[:size]...)
		}
		if name == "IHDR" && exif != nil {
			chunk := append([]byte("eXIf"), exif...)
			kept = binary.BigEndian.AppendUint32(kept, uint32(len(exif)))
			kept = binary.BigEndian.AppendUint32(append(kept, chunk...), crc32.ChecksumIEEE(chunk))
		}
		if name == "IEND" {
			break
		}
		rest = rest[size:]
	}
	return kept
}

const (
	riffHeaderSize  = 12
	riffChunkHeader = 8 // name and length

	// Flags of the VP8X chunk, which say what else the file holds.
	webpHasProfile = 1 << 5
	webpHasEXIF    = 1 << 3
	webpHasXMP     = 1 << 2
)

var webpDrawingChunks = []string{"VP8X", "VP8 ", "VP8L", "ALPH", "ANIM", "ANMF"}

func stripWebP(file, exif []byte) []byte {
	kept := slices.Clone(file[:riffHeaderSize])
	end := min(riffChunkHeader+int64(binary.LittleEndian.Uint32(file[4:])), int64(len(file)))
	for rest := file[riffHeaderSize:max(end, riffHeaderSize)]; len(rest) > riffChunkHeader; {
		name, length := string(rest[:4]), int64(binary.LittleEndian.Uint32(rest[4:]))
		size := min(riffChunkHeader+length+length%2, int64(len(rest)))
		if name == "VP8X" {
			rest[riffChunkHeader] &^= webpHasProfile | webpHasEXIF | webpHasXMP
			if exif != nil {
				rest[riffChunkHeader] |= webpHasEXIF
			}
		}
		if slices.Contains(webpDrawingChunks, name) {
			kept = append(kept, rest[:size]...)
		}
		rest = rest[size:]
	}
	if exif != nil {
		kept = binary.LittleEndian.AppendUint32(append(kept, "EXIF"...), uint32(len(exif)))
		kept = append(kept, exif...)
	}
	binary.LittleEndian.PutUint32(kept[4:], uint32(len(kept)-riffChunkHeader))
	return kept
}
