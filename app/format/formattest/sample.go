// Package formattest holds the fixed keys and helpers that the format tests share.
package formattest

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"encoding/base64"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/cryptosigner"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Issuer owns the keys P256(1) and Ed25519(1).
const Issuer = "did:web:example.org:o:sample"

var (
	Now       = time.Date(2026, time.January, 15, 18, 30, 0, 0, time.UTC)
	Keys      = jws.KeysOf(P256(1), Ed25519(1))
	Challenge = jws.Challenge{Audience: "redirect_uri:https://example.org/response", Nonce: "nonce"}
)

// P256 returns the key made from seed, under the id of the issuer's P-256 key.
func P256(seed byte) jws.Signer {
	key, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), bytes.Repeat([]byte{seed}, 32))
	if err != nil {
		panic(err)
	}
	return jws.Signer{KeyID: Issuer + "#p256", Key: key}
}

// Ed25519 returns the key made from seed, under the id of the issuer's Ed25519 key.
func Ed25519(seed byte) jws.Signer {
	return jws.Signer{KeyID: Issuer + "#ed25519", Key: ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, 32))}
}

// JWK returns signer's public key.
func JWK(t testing.TB, signer jws.Signer) jws.JWK {
	jwk, err := jws.NewJWK(signer.Key.Public())
	require.NoError(t, err)
	return jwk
}

// Claims returns one claim of each kind of JSON value but null.
func Claims() map[string]json.RawMessage {
	return map[string]json.RawMessage{
		"name":    []byte(`"Zoë Example"`),
		"taken":   []byte(`"2026-01-15"`),
		"score":   []byte(`97.25`),
		"passed":  []byte(`true`),
		"modules": []byte(`["burns","cpr"]`),
		"address": []byte(`{"town":"Exampleton"}`),
	}
}

// Token signs a header and a payload exactly as they are given.
func Token(t testing.TB, signer jws.Signer, header, payload string) string {
	alg, err := jws.Algorithm(signer.Key.Public())
	require.NoError(t, err)
	input := Base64(header) + "." + Base64(payload)
	signature, err := cryptosigner.Opaque(signer.Key).SignPayload([]byte(input), jose.SignatureAlgorithm(alg))
	require.NoError(t, err)
	return input + "." + Base64(string(signature))
}

// Base64 encodes text as JOSE does.
func Base64(text string) string { return base64.RawURLEncoding.EncodeToString([]byte(text)) }

// Refused requires that err is a refusal for the given reason.
func Refused(t testing.TB, want fault.Code, err error, context ...any) {
	t.Helper()
	require.Error(t, err, context...)
	require.Equal(t, want, refusal.Code(err), "%v: %v", context, err)
}

// Explained requires that err, if there is one, has a reason that can be shown.
func Explained(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		require.NotEmpty(t, refusal.Code(err), "%v", err)
	}
}

// Vector reads a published test vector from the folder LAUREL_VECTORS, and skips without it.
func Vector(t testing.TB, name string) []byte {
	t.Helper()
	dir := os.Getenv("LAUREL_VECTORS")
	if dir == "" {
		t.Skip("LAUREL_VECTORS does not name a folder of test vectors")
	}
	data, err := os.ReadFile(filepath.Join(dir, filepath.FromSlash(name)))
	require.NoError(t, err)
	return data
}

// Changes returns, by path, a copy of document for each of its values with that one changed.
func Changes(t testing.TB, document []byte) map[string][]byte {
	var root any
	require.NoError(t, json.Unmarshal(document, &root))
	changes := map[string][]byte{}
	var walk func(path string, value any, set func(any))
	walk = func(path string, value any, set func(any)) {
		switch v := value.(type) {
		case map[string]any:
			for name, member := range v {
				walk(path+"/"+name, member, func(to any) { v[name] = to })
			}
			return
		case []any:
			for i, element := range v {
				walk(path+"/"+string(rune('0'+i)), element, func(to any) { v[i] = to })
			}
			return
		case string:
			set(v + "1")
		case float64:
			set(v + 1)
		default:
			set(v != true)
		}
		changed, err := json.Marshal(root)
		require.NoError(t, err)
		changes[path] = changed
		set(value)
	}
	walk("", root, nil)
	return changes
}
