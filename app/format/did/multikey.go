package did

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"fmt"
	"slices"
	"strings"

	"github.com/mr-tron/base58"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

// Multicodec prefixes, as varints.
var (
	ed25519Prefix = []byte{0xed, 0x01}
	p256Prefix    = []byte{0x80, 0x24}
)

// Multibase encodes bytes as base58btc with its "z" prefix.
func Multibase(data []byte) string { return "z" + base58.Encode(data) }

// ParseMultibase decodes a key or a signature. Base58 takes quadratic time,
// so anything longer than those is refused.
func ParseMultibase(text string) (data []byte, ok bool) {
	encoded, ok := strings.CutPrefix(text, "z")
	if !ok || len(encoded) > 128 {
		return nil, false
	}
	data, err := base58.Decode(encoded)
	return data, err == nil
}

// Multikey returns the publicKeyMultibase of a P-256 or Ed25519 key.
func Multikey(key crypto.PublicKey) (string, error) {
	if _, err := jws.Algorithm(key); err != nil {
		return "", err
	}
	if key, ok := key.(ed25519.PublicKey); ok {
		return Multibase(slices.Concat(ed25519Prefix, []byte(key))), nil
	}
	point, err := key.(*ecdsa.PublicKey).Bytes() // 0x04, X, Y
	if err != nil {
		return "", fmt.Errorf("encode the public key: %w", err)
	}
	return Multibase(slices.Concat(p256Prefix, []byte{2 | point[64]&1}, point[1:33])), nil
}

// ParseMultikey is the inverse of Multikey.
func ParseMultikey(multikey string) (crypto.PublicKey, error) {
	data, _ := ParseMultibase(multikey) // what cannot be read has neither prefix
	if key, ok := bytes.CutPrefix(data, ed25519Prefix); ok && len(key) == ed25519.PublicKeySize {
		return ed25519.PublicKey(key), nil
	}
	if compressed, ok := bytes.CutPrefix(data, p256Prefix); ok {
		if x, y := elliptic.UnmarshalCompressed(elliptic.P256(), compressed); x != nil {
			point := slices.Concat([]byte{4}, x.FillBytes(make([]byte, 32)), y.FillBytes(make([]byte, 32)))
			return ecdsa.ParseUncompressedPublicKey(elliptic.P256(), point)
		}
	}
	return nil, refusal.New(refusal.BadKey, "The key is not a P-256 or Ed25519 Multikey.")
}
