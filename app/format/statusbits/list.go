// Package statusbits encodes and decodes the two kinds of revocation list: the
// IETF Token Status List, with its statuslist+jwt token, and the bitstring of
// the W3C Bitstring Status List, which package vc wraps in a credential.
package statusbits

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"errors"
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

// The values of an entry. A Bitstring Status List has only the first two.
const (
	Valid     = 0
	Revoked   = 1
	Suspended = 2
)

// tokenBits is the width of an entry in the Token Status Lists that we sign.
const tokenBits = 2

// List is a decoded list.
type List struct {
	data     []byte
	bits     int
	msbFirst bool
}

// Len returns the number of entries.
func (l List) Len() int { return len(l.data) * 8 / max(l.bits, 1) }

// Status returns the value at index.
func (l List) Status(index int) (int, error) {
	if index < 0 || index >= l.Len() {
		return 0, refusal.New(refusal.Malformed, "The status list has no entry %d.", index)
	}
	at, shift := l.place(index)
	return int(l.data[at] >> shift & l.mask()), nil
}

// place finds an entry's byte, and its lowest bit there.
func (l List) place(index int) (at, shift int) {
	position := index * l.bits
	if l.msbFirst {
		return position / 8, 7 - position%8
	}
	return position / 8, position % 8
}

func (l List) mask() byte { return byte(1<<l.bits - 1) }

// EncodeToken returns the lst of a two-bit Token Status List of size entries. An index in both lists is revoked.
func EncodeToken(size int, revoked, suspended []int) (string, error) {
	data, err := pack(List{bits: tokenBits}, size, revoked, suspended)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	return deflate(&out, zlib.NewWriter(&out), data)
}

// EncodeBitstring returns the encodedList of a Bitstring Status List. A list
// smaller than MinSize is padded to it.
func EncodeBitstring(size int, revoked []int) (string, error) {
	data, err := pack(List{bits: 1, msbFirst: true}, size, revoked, nil)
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

// pack returns the bytes of a list that is laid out as l.
func pack(l List, size int, revoked, suspended []int) ([]byte, error) {
	if size < 1 || size > MaxBytes*8/l.bits {
		return nil, fmt.Errorf("a status list cannot have %d entries", size)
	}
	data := make([]byte, (size*l.bits+7)/8)
	set := func(indexes []int, value byte) error {
		for _, index := range indexes {
			if index < 0 || index >= size {
				return fmt.Errorf("index %d is outside a status list of %d entries", index, size)
			}
			at, shift := l.place(index)
			data[at] = data[at]&^(l.mask()<<shift) | value<<shift
		}
		return nil
	}
	return data, errors.Join(set(suspended, Suspended), set(revoked, Revoked))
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
