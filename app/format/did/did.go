// Package did makes and reads the identifiers that Laurel deals in: did:web
// for organisations, and did:key and did:jwk for people. It resolves nothing
// over the network.
package did

import (
	"crypto"
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

const maxLength = 2048

// Web returns the did:web whose document is at publicURL/path.../did.json.
func Web(publicURL string, path ...string) (string, error) {
	u, err := url.Parse(publicURL)
	if err != nil {
		return "", fmt.Errorf("read the public URL: %w", err)
	}
	if u.Host == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return "", fmt.Errorf("%q is not an http or https URL", publicURL)
	}
	id := "did:web:" + escape(u.Host)
	for segment := range strings.SplitSeq(u.Path+"/"+strings.Join(path, "/"), "/") {
		if segment != "" {
			id += ":" + escape(segment)
		}
	}
	return id, nil
}

// escape percent-encodes all but DID Core's idchar.
func escape(s string) string {
	return strings.NewReplacer("+", "%20", "~", "%7E").Replace(url.QueryEscape(s))
}

// Key returns the did:key of a P-256 or Ed25519 public key.
func Key(key crypto.PublicKey) (string, error) {
	multikey, err := Multikey(key)
	if err != nil {
		return "", err
	}
	return "did:key:" + multikey, nil
}

// JWK returns the did:jwk of a key.
func JWK(key jws.JWK) string { return JWKOf(key.JSON()) }

// JWKOf returns the did:jwk of a key as its holder spelt it. The method has no
// canonical form, so the order of the members is part of the identifier.
func JWKOf(jwk []byte) string { return "did:jwk:" + base64.RawURLEncoding.EncodeToString(jwk) }

// KeyID returns the DID URL of the one key of a did:key or did:jwk.
func KeyID(did string) string {
	if multikey, ok := strings.CutPrefix(did, "did:key:"); ok {
		return did + "#" + multikey
	}
	return did + "#0"
}

// Of returns a DID URL without its fragment.
func Of(didURL string) string {
	did, _, _ := strings.Cut(didURL, "#")
	return did
}

var errNotBase64 = refusal.New(refusal.BadKey, "The did:jwk is not base64url.")

// PublicKey returns the key inside a did:key or did:jwk, or a DID URL of that key.
func PublicKey(didURL string) (crypto.PublicKey, error) {
	did := Of(didURL)
	multikey, isKey := strings.CutPrefix(did, "did:key:")
	encoded, isJWK := strings.CutPrefix(did, "did:jwk:")
	switch {
	case (!isKey && !isJWK) || len(didURL) > maxLength:
		return nil, refusal.New(refusal.BadKey, "The key must be named by a did:key or a did:jwk.")
	case didURL != did && didURL != KeyID(did):
		return nil, refusal.New(refusal.BadKey, "The key id names a key that its DID does not have.")
	case isKey:
		return ParseMultikey(multikey)
	}
	if strings.ContainsAny(encoded, "\r\n") { // which the decoder would skip
		return nil, errNotBase64
	}
	raw, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if err != nil {
		return nil, errNotBase64
	}
	jwk, err := jws.ParseJWK(raw)
	if err != nil {
		return nil, err
	}
	return jwk.PublicKey()
}

// SameHolder reports whether two did:key or did:jwk identifiers hold one key.
func SameHolder(a, b string) bool {
	first, errA := PublicKey(a)
	second, errB := PublicKey(b)
	if errA != nil || errB != nil {
		return false
	}
	key, ok := first.(interface{ Equal(crypto.PublicKey) bool })
	return ok && key.Equal(second)
}
