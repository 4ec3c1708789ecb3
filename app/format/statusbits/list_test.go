package statusbits_test

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
)

var revoked = []int{0, 3, 4, 5, 7, 8, 9, 13, 15}

func unpacked(t *testing.T, encoded string, open func(io.Reader) (io.ReadCloser, error)) []byte {
	r, err := open(base64.NewDecoder(base64.RawURLEncoding, strings.NewReader(encoded)))
	require.NoError(t, err)
	data, err := io.ReadAll(r)
	require.NoError(t, err)
	return data
}

func statuses(t *testing.T, list statusbits.List) map[int]int {
	set := map[int]int{}
	for i := range list.Len() {
		if status, err := list.Status(i); err != nil {
			t.Fatal(err)
		} else if status != 0 {
			set[i] = status
		}
	}
	return set
}

func TestTokenListStartsAtTheLeastSignificantBit(t *testing.T) {
	t.Parallel()
	lst, err := statusbits.EncodeToken(8, []int{0, 3, 6}, []int{1, 4, 6}) // 6 is both, and so revoked
	require.NoError(t, err)
	require.Equal(t, []byte{0b01_00_10_01, 0b00_01_00_10}, unpacked(t, lst, zlib.NewReader))
}

func TestBitstringStartsAtTheMostSignificantBitAndIsPadded(t *testing.T) {
	t.Parallel()
	encoded, err := statusbits.EncodeBitstring(16, revoked)
	require.NoError(t, err)
	require.Equal(t, "u", encoded[:1])
	want := append([]byte{0x9d, 0xc5}, make([]byte, 16382)...)
	require.Equal(t, want, unpacked(t, encoded[1:], func(r io.Reader) (io.ReadCloser, error) { return gzip.NewReader(r) }))
	list, err := statusbits.DecodeBitstring(encoded)
	require.NoError(t, err)
	require.Equal(t, revoked, slices.Sorted(maps.Keys(statuses(t, list))))
}

func TestIndexOutsideTheListIsAnError(t *testing.T) {
	t.Parallel()
	for _, index := range []int{-1, 16} {
		_, err := statusbits.EncodeToken(16, []int{index}, nil)
		require.Error(t, err)
		_, err = statusbits.EncodeToken(16, nil, []int{index})
		require.Error(t, err)
		list, err := statusbits.DecodeToken("eNrbuRgAAhcBXQ", 1)
		require.NoError(t, err)
		_, err = list.Status(index)
		formattest.Refused(t, refusal.Malformed, err)
	}
}

func TestInflatingIsBounded(t *testing.T) {
	t.Parallel()
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, err := w.Write(make([]byte, statusbits.MaxBytes+1))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	_, err = statusbits.DecodeToken(formattest.Base64(packed.String()), 1)
	formattest.Refused(t, refusal.TooComplex, err)
}

func TestPublishedTokenListsDecode(t *testing.T) {
	t.Parallel()
	var vectors struct {
		Long []struct {
			Bits, Size int
			Lst        string
			Statuses   map[int]int
		}
	}
	require.NoError(t, json.Unmarshal(formattest.Vector(t, "token-status-list/vectors.json"), &vectors))
	require.NotEmpty(t, vectors.Long)
	for _, v := range vectors.Long {
		list, err := statusbits.DecodeToken(v.Lst, v.Bits)
		require.NoError(t, err)
		require.Equal(t, v.Size, list.Len())
		maps.DeleteFunc(v.Statuses, func(_, status int) bool { return status == 0 })
		require.Equal(t, v.Statuses, statuses(t, list))
		// Whatever its own width, its revoked and suspended entries keep their places in a list of ours.
		byStatus := map[int][]int{}
		maps.DeleteFunc(v.Statuses, func(_, status int) bool { return status > statusbits.Suspended })
		for index, status := range v.Statuses {
			byStatus[status] = append(byStatus[status], index)
		}
		lst, err := statusbits.EncodeToken(v.Size, byStatus[statusbits.Revoked], byStatus[statusbits.Suspended])
		require.NoError(t, err)
		ours, err := statusbits.DecodeToken(lst, 2)
		require.NoError(t, err)
		require.Equal(t, v.Statuses, statuses(t, ours))
	}
}

func TestTokenIsGoodOnlyAtItsOwnAddress(t *testing.T) {
	t.Parallel()
	s := statusbits.Snapshot{Issuer: formattest.Issuer, URI: "https://example.org/1", Size: 16, Revoked: []int{3}, IssuedAt: formattest.Now, TTL: time.Minute}
	compact, err := statusbits.SignToken(formattest.P256(1), s)
	require.NoError(t, err)
	token, err := jws.Parse(compact)
	require.NoError(t, err)
	require.Contains(t, string(token.Payload), `"ttl":60,`)
	list, err := statusbits.VerifyToken(compact, s.URI, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	require.Equal(t, map[int]int{3: 1}, statuses(t, list))
	_, err = statusbits.VerifyToken(compact, "https://example.org/2", formattest.Keys, formattest.Now)
	formattest.Refused(t, refusal.WrongCredential, err)
}

func FuzzDecode(f *testing.F) {
	bitstring, err := statusbits.EncodeBitstring(16, revoked)
	require.NoError(f, err)
	f.Add(bitstring, 1, 3)
	f.Add("eNo76fITAAPfAgc", 2, 11)
	f.Fuzz(func(t *testing.T, encoded string, bits, index int) {
		list, err := statusbits.DecodeToken(encoded, bits)
		if err != nil {
			list, err = statusbits.DecodeBitstring(encoded)
		}
		formattest.Explained(t, err)
		_, err = list.Status(index)
		require.Equal(t, index >= 0 && index < list.Len(), err == nil)
	})
}
