package openbadge

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/laurel-portal/laurel/app/format/refusal"
)

const (
	pngSignature = "\x89PNG\r\n\x1a\n"
	// chunkFrame is the bytes of a chunk's length, type and checksum.
	chunkFrame = 12
	headerEnd  = len(pngSignature) + chunkFrame + 13
	// bakedAs begins the chunk that holds a badge: its type and keyword.
	bakedAs = "iTXtopenbadgecredential\x00"
)

// IsPNG goes by the file's first bytes.
func IsPNG(file []byte) bool { return bytes.HasPrefix(file, []byte(pngSignature)) }

// Bake puts a badge into a PNG file that has none.
func Bake(picture, badge []byte) []byte {
	chunk := slices.Concat([]byte(bakedAs+"\x00\x00\x00\x00"), badge) // not compressed, in no language, with no translated keyword
	length := binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-4))
	return slices.Concat(picture[:headerEnd], length, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk)), picture[headerEnd:])
}

// Unbake returns the one badge in a PNG file.
func Unbake(file []byte) ([]byte, error) {
	var badges [][]byte
	for rest := bytes.TrimPrefix(file, []byte(pngSignature)); len(rest) >= chunkFrame; {
		length := int64(binary.BigEndian.Uint32(rest))
		if length > int64(len(rest)-chunkFrame) {
			break
		}
		// After the two zeros for no compression come a language and a translated keyword, each ended by a zero.
		if text, baked := bytes.CutPrefix(rest[4:8+length], []byte(bakedAs+"\x00\x00")); baked {
			parts := bytes.SplitN(text, []byte{0}, 3)
			badges = append(badges, parts[len(parts)-1])
		}
		rest = rest[chunkFrame+length:]
	}
	if len(badges) == 0 {
		return nil, refusal.New(refusal.Malformed, "This picture has no badge in it. A screenshot or an edited copy loses it, so ask for the file that was downloaded.")
	}
	if len(badges) > 1 { // another reader might show the other
		return nil, refusal.New(refusal.Malformed, "This picture has more than one badge in it.")
	}
	return badges[0], nil
}
