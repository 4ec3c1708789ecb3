// Package jws signs, parses and verifies compact JSON Web Signatures. It knows
// ES256 and EdDSA only, so "none" and MACs never get past Parse.
package jws

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/cryptosigner"

	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
)

// The signature algorithms.
const (
	ES256 = "ES256"
	EdDSA = "EdDSA"
)

// MaxBytes bounds a token that Parse will read.
const MaxBytes = 4 << 20

var segments = base64.RawURLEncoding.Strict()

// Signer is a P-256 or Ed25519 private key and the id under which it is published.
type Signer struct {
	KeyID string
	Key   crypto.Signer
}

// Sign returns a compact JWS over the JSON encoding of payload.
func (s Signer) Sign(typ string, payload any) (string, error) {
	alg, err := Algorithm(s.Key.Public())
	if err != nil {
		return "", err
	}
	body, err := json.Marshal(payload)
	if err != nil {
		return "", fmt.Errorf("encode %s: %w", typ, err)
	}
	options := new(jose.SignerOptions).WithType(jose.ContentType(typ))
	if s.KeyID != "" {
		options.WithHeader("kid", s.KeyID)
	}
	key := jose.SigningKey{Algorithm: jose.SignatureAlgorithm(alg), Key: cryptosigner.Opaque(s.Key)}
	signer, err := jose.NewSigner(key, options)
	if err != nil {
		return "", fmt.Errorf("sign %s: %w", typ, err)
	}
	signed, err := signer.Sign(body)
	if err != nil {
		return "", fmt.Errorf("sign %s: %w", typ, err)
	}
	return signed.CompactSerialize()
}

// Algorithm returns the one algorithm that goes with key.
func Algorithm(key crypto.PublicKey) (string, error) {
	switch key := key.(type) {
	case *ecdsa.PublicKey:
		if key.Curve == elliptic.P256() {
			return ES256, nil
		}
	case ed25519.PublicKey:
		if len(key) == ed25519.PublicKeySize {
			return EdDSA, nil
		}
	}
	return "", refusal.New(refusal.BadKey, "The key is neither P-256 nor Ed25519.")
}

// Header is a token's protected header.
type Header struct {
	Algorithm string          `json:"alg"`
	Type      string          `json:"typ"`
	KeyID     string          `json:"kid"`
	JWK       json.RawMessage `json:"jwk"`
	X5C       []string        `json:"x5c"`
}

// Token is a parsed JWS. Nothing in it can be trusted until Verify succeeds.
type Token struct {
	Header  Header
	Payload []byte
	compact string
}

// Parse reads a compact JWS without checking its signature.
func Parse(compact string) (Token, error) {
	if len(compact) > MaxBytes {
		return Token{}, refusal.New(refusal.TooComplex, "The token is larger than %d bytes.", MaxBytes)
	}
	parts := strings.SplitN(compact, ".", 4)
	if len(parts) != 3 || strings.ContainsAny(compact, "\r\n") {
		return Token{}, refusal.New(refusal.Malformed, "This is not a signed token of three parts.")
	}
	var decoded [3][]byte
	for i, part := range parts {
		var err error
		decoded[i], err = segments.DecodeString(part)
		if err != nil {
			return Token{}, refusal.New(refusal.Malformed, "Part %d of the token is not base64url.", i+1)
		}
	}
	token := Token{Payload: decoded[1], compact: compact}
	if strict.Unmarshal(decoded[0], &token.Header) != nil {
		return Token{}, refusal.New(refusal.Malformed, "The token's header cannot be read.")
	}
	if alg := token.Header.Algorithm; alg != ES256 && alg != EdDSA {
		return Token{}, refusal.New(refusal.Algorithm, "The token must be signed with ES256 or EdDSA.")
	}
	return token, nil
}

// Decode reads the payload into v.
func (t Token) Decode(v any) error {
	if strict.Unmarshal(t.Payload, v) != nil {
		return refusal.New(refusal.Malformed, "The token's content does not have the expected form.")
	}
	return nil
}

// Verify checks that key signed the token.
func (t Token) Verify(key crypto.PublicKey) error {
	alg, err := Algorithm(key)
	if err != nil {
		return err
	}
	signed, err := jose.ParseSignedCompact(t.compact, []jose.SignatureAlgorithm{jose.SignatureAlgorithm(alg)})
	if err == nil {
		_, err = signed.Verify(key)
	}
	if err != nil {
		return refusal.New(refusal.Signature, "The signature does not match the content.")
	}
	return nil
}

// VerifyIssuer checks that one of issuer's keys signed the token.
func (t Token) VerifyIssuer(issuer string, keys KeyFunc) error {
	key, err := keys.Find(issuer, t.Header.KeyID)
	if err != nil {
		return err
	}
	return t.Verify(key)
}
