package picture

import (
	"bytes"
	"encoding/binary"
)

// The second byte of a JPEG marker. The first is 0xff.
const (
	markerBaseline     = 0xc0
	markerExtended     = 0xc1
	markerProgressive  = 0xc2
	markerFirstRestart = 0xd0
	markerLastRestart  = 0xd7
	markerStart        = 0xd8
	markerEnd          = 0xd9
	markerScan         = 0xda
	markerJFIF         = 0xe0 // the first of the segments for applications
	markerEXIF         = 0xe1
	markerAdobe        = 0xee
)

// stripJPEG also drops whatever follows the picture, where phones put further pictures and video.
func stripJPEG(file, exif []byte) []byte {
	kept := []byte{0xff, markerStart}
	if exif != nil {
		kept = appendSegment(kept, markerEXIF, append([]byte("Exif\x00\x00"), exif...))
	}
	for rest := file[2:]; len(rest) >= 4; {
		marker := rest[1]
		if rest[0] == 0xff && marker == markerEnd {
			break
		}
		if rest[0] != 0xff || !hasLength(marker) {
			rest = rest[1:] // padding, which decoders pass over too
			continue
		}
		end := min(max(2+int(binary.BigEndian.Uint16(rest[2:])), 4), len(rest))
		if body, drawn := drawingPart(marker, rest[4:end]); drawn {
			kept = appendSegment(kept, marker, body)
		}
		rest = rest[end:]
		if marker == markerScan {
			length := scanLength(rest)
			kept, rest = append(kept, rest[:length]...), rest[length:]
		}
	}
	return append(kept, 0xff, markerEnd)
}

// drawingPart returns what a decoder needs of a segment. Of those for applications, two say how to read the colours.
func drawingPart(marker byte, body []byte) ([]byte, bool) {
	const headerSize = 12 // of both
	switch {
	case marker < markerJFIF:
		return body, true
	case len(body) < headerSize:
		return nil, false
	case marker == markerJFIF && bytes.HasPrefix(body, []byte("JFIF\x00")):
		return append(bytes.Clone(body[:headerSize]), 0, 0), true // with a thumbnail of no size
	case marker == markerAdobe && bytes.HasPrefix(body, []byte("Adobe")):
		return body[:headerSize], true
	}
	return nil, false
}

func appendSegment(file []byte, marker byte, body []byte) []byte {
	file = binary.BigEndian.AppendUint16(append(file, 0xff, marker), uint16(2+len(body)))
	return append(file, body...)
}

// hasLength is false for the markers that stand alone, and for bytes that are no marker.
func hasLength(marker byte) bool {
	standsAlone := marker >= markerFirstRestart && marker <= markerEnd
	return marker >= markerBaseline && marker != 0xff && !standsAlone
}

// scanLength finds the end of compressed pixels, in which 0xff is followed only by zero, padding or a restart marker.
func scanLength(data []byte) int {
	for i := range len(data) - 1 {
		if data[i] != 0xff {
			continue
		}
		if next := data[i+1]; next == markerEnd || hasLength(next) {
			return i
		}
	}
	return len(data)
}
