package jws

import (
	"crypto"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
)

// KeyFunc finds an issuer's public key. It returns (nil, nil) when it does not
// know the issuer or the key; an error reaches the caller of Verify unchanged.
type KeyFunc func(issuer, keyID string) (crypto.PublicKey, error)

// Find asks for a key, having made sure that one DID's key cannot speak for another.
func (keys KeyFunc) Find(issuer, keyID string) (crypto.PublicKey, error) {
	if issuer == "" {
		return nil, refusal.New(refusal.Malformed, "The credential names no issuer.")
	}
	if strings.HasPrefix(keyID, "#") {
		keyID = issuer + keyID
	}
	if strings.HasPrefix(issuer, "did:") && !strings.HasPrefix(keyID, issuer+"#") {
		return nil, refusal.New(refusal.OtherIssuer, "The signing key does not belong to the issuer that is named.")
	}
	key, err := keys(issuer, keyID)
	if err != nil {
		return nil, err
	}
	if key == nil {
		return nil, refusal.New(refusal.OtherIssuer, "This was signed by another issuer, or with a key that is not known here.")
	}
	return key, nil
}

// KeysOf is a KeyFunc that knows the given signers and no others.
func KeysOf(signers ...Signer) KeyFunc {
	return func(_, keyID string) (crypto.PublicKey, error) {
		for _, signer := range signers {
			if signer.KeyID == keyID {
				return signer.Key.Public(), nil
			}
		}
		return nil, nil
	}
}

// JWK is a public P-256 or Ed25519 key. It has no room for private material,
// and its members are in the order that RFC 7638 hashes them.
type JWK struct {
	Curve   string `json:"crv"`
	KeyType string `json:"kty"`
	X       string `json:"x"`
	Y       string `json:"y,omitempty"`
}

// NewJWK encodes a public key.
func NewJWK(key crypto.PublicKey) (JWK, error) {
	if _, err := Algorithm(key); err != nil {
		return JWK{}, err
	}
	encoded, err := jose.JSONWebKey{Key: key}.MarshalJSON()
	if err != nil {
		return JWK{}, fmt.Errorf("encode the public key: %w", err)
	}
	var jwk JWK
	err = json.Unmarshal(encoded, &jwk)
	return jwk, err
}

// ParseJWK reads a public key, and refuses one that comes with its secret.
func ParseJWK(raw []byte) (JWK, error) {
	var given struct {
		JWK
		D json.RawMessage `json:"d"`
		K json.RawMessage `json:"k"`
	}
	if strict.Unmarshal(raw, &given) != nil {
		return JWK{}, refusal.New(refusal.BadKey, "The key is not a JSON Web Key.")
	}
	if given.D != nil || given.K != nil {
		return JWK{}, refusal.New(refusal.BadKey, "The key contains private key material.")
	}
	key, err := given.PublicKey()
	if err != nil {
		return JWK{}, err
	}
	return NewJWK(key) // One spelling for one key, so that thumbprints compare.
}

var errInvalidKey = refusal.New(refusal.BadKey, "The key is not a valid P-256 or Ed25519 public key.")

// PublicKey returns an *ecdsa.PublicKey or an ed25519.PublicKey.
func (k JWK) PublicKey() (crypto.PublicKey, error) {
	x, err := segments.DecodeString(k.X)
	if err != nil {
		return nil, errInvalidKey
	}
	if len(x) != 32 { // go-jose would pad or cut an Ed25519 key of the wrong length
		return nil, errInvalidKey
	}
	var parsed jose.JSONWebKey
	if err := parsed.UnmarshalJSON(k.JSON()); err != nil {
		return nil, errInvalidKey
	}
	if _, err := Algorithm(parsed.Key); err != nil {
		return nil, err
	}
	return parsed.Key, nil
}

// JSON returns the key's canonical encoding.
func (k JWK) JSON() []byte {
	encoded, _ := json.Marshal(k) // Strings always encode.
	return encoded
}

// Thumbprint returns the base64url SHA-256 thumbprint of RFC 7638.
func (k JWK) Thumbprint() string {
	sum := sha256.Sum256(k.JSON())
	return segments.EncodeToString(sum[:])
}
