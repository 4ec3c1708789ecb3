// Package statusbits encodes and decodes the two kinds of revocation list: the
// IETF Token Status List, with its statuslist+jwt token, and the bitstring of
// the W3C Bitstring Status List, which package vc wraps in a credential.
package statusbits

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"fmt"
	"io"
	"strings"

	"github.com/laurel-portal/laurel/app/format/refusal"
)

const (
	// MinSize is the fewest entries that a Bitstring Status List may have.
	MinSize = 131_072
	// MaxBytes bounds a list once inflated.
	MaxBytes = 4 << 20
)

// Entry is a credential's place in a list.
type Entry struct {
	URI   string `json:"uri"`
	Index int    `json:"idx"`
}

// List is a decoded list.
type List struct {
	data     []byte
	bits     int
	msbFirst bool
}

// Len returns the number of entries.
func (l List) Len() int { return len(l.data) * 8 / max(l.bits, 1) }

// Status returns the value at index: 0 is valid and 1 is revoked.
func (l List) Status(index int) (int, error) {
	if index < 0 || index >= l.Len() {
		return 0, refusal.New(refusal.Malformed, "The status list has no entry %d.", index)
	}
	position := index * l.bits
	shift := position % 8
	if l.msbFirst {
		shift = 7 - shift
	}
	return int(l.data[position/8]>>shift) & (1<<l.bits - 1), nil
}

// EncodeToken returns the lst of a one-bit Token Status List of size entries.
func EncodeToken(size int, revoked []int) (string, error) {
	data, err := pack(size, revoked, false)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	return deflate(&out, zlib.NewWriter(&out), data)
}

// EncodeBitstring returns the encodedList of a Bitstring Status List. A list
// smaller than MinSize is padded to it.
func EncodeBitstring(size int, revoked []int) (string, error) {
	data, err := pack(size, revoked, true)
	if err != nil {
		return "", err
	}
	data = append(data, make([]byte, max(0, MinSize/8-len(data)))...)
	var out bytes.Buffer
	encoded, err := deflate(&out, gzip.NewWriter(&out), data)
	return "u" + encoded, err
}

// DecodeToken reads the lst of a Token Status List with bits to an entry.
func DecodeToken(lst string, bits int) (List, error) {
	if bits != 1 && bits != 2 && bits != 4 && bits != 8 {
		return List{}, refusal.New(refusal.Malformed, "A status list has 1, 2, 4 or 8 bits to an entry.")
	}
	data, err := inflate(lst, zlib.NewReader)
	return List{data: data, bits: bits}, err
}

// DecodeBitstring reads the encodedList of a Bitstring Status List.
func DecodeBitstring(encodedList string) (List, error) {
	encoded, ok := strings.CutPrefix(encodedList, "u")
	if !ok {
		return List{}, refusal.New(refusal.Malformed, `The status list does not start with "u".`)
	}
	data, err := inflate(encoded, func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) })
	if err != nil {
		return List{}, err
	}
	if len(data)*8 < MinSize {
		return List{}, refusal.New(refusal.Malformed, "The status list has fewer than %d entries.", MinSize)
	}
	return List{data: data, bits: 1, msbFirst: true}, nil
}

func pack(size int, revoked []int, msbFirst bool) ([]byte, error) {
	if size < 1 || size > MaxBytes*8 {
		return nil, fmt.Errorf("a status list cannot have %d entries", size)
	}
	data := make([]byte, (size+7)/8)
	for _, index := range revoked {
		if index < 0 || index >= size {
			return nil, fmt.Errorf("index %d is outside a status list of %d entries", index, size)
		}
		if msbFirst {
			data[index/8] |= 0x80 >> (index % 8)
		} else {
			data[index/8] |= 1 << (index % 8)
		}
	}
	return data, nil
}

func deflate(out *bytes.Buffer, w io.WriteCloser, data []byte) (string, error) {
	if _, err := w.Write(data); err != nil {
		return "", err
	}
	if err := w.Close(); err != nil {
		return "", err
	}
	return base64.RawURLEncoding.EncodeToString(out.Bytes()), nil
}

func inflate(encoded string, open func(io.Reader) (io.ReadCloser, error)) ([]byte, error) {
	var data []byte
	r, err := open(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(encoded)))
	if err == nil {
		defer r.Close()
		data, err = io.ReadAll(io.LimitReader(r, MaxBytes+1))
	}
	if err != nil {
		return nil, refusal.New(refusal.Malformed, "The status list cannot be unpacked.")
	}
	if len(data) > MaxBytes {
		return nil, refusal.New(refusal.TooComplex, "The status list unpacks to more than %d bytes.", MaxBytes)
	}
	return data, nil
}
