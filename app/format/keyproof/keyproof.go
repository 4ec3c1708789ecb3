// Package keyproof verifies the JWT with which a wallet proves, in OpenID4VCI,
// that it holds the key that a credential will be bound to.
package keyproof

import (
	"bytes"
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"time"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

// Type is the typ of a key proof.
const Type = "openid4vci-proof+jwt"

const (
	maxBytes = 64 << 10
	// maxJWKBytes bounds how much of a wallet's own text can enter its did:jwk.
	maxJWKBytes = 512
)

// Proof is what a valid key proof establishes.
type Proof struct {
	JWK        jws.JWK
	DID        string
	Thumbprint string
	Nonce      string // Possibly empty. The caller checks it and spends it.
}

// Verify checks a proof made for the credential issuer audience.
func Verify(compact, audience string, now time.Time) (Proof, error) {
	if len(compact) > maxBytes {
		return Proof{}, refusal.New(refusal.TooComplex, "The key proof is larger than %d bytes.", maxBytes)
	}
	token, err := jws.Parse(compact)
	if err != nil {
		return Proof{}, err
	}
	if token.Header.Type != Type {
		return Proof{}, refusal.New(refusal.WrongType, "The key proof's typ must be %s.", Type)
	}
	key, err := holderKey(token.Header)
	if err != nil {
		return Proof{}, err
	}
	if err := token.Verify(key); err != nil {
		return Proof{}, err
	}
	var claims struct {
		Audience jws.Strings `json:"aud"`
		IssuedAt jws.Date    `json:"iat"`
		Expiry   jws.Date    `json:"exp"`
		Nonce    string      `json:"nonce"`
	}
	if err := token.Decode(&claims); err != nil {
		return Proof{}, err
	}
	if !claims.Audience.Is(audience) {
		return Proof{}, refusal.New(refusal.Audience, "The key proof's aud must be %s.", audience)
	}
	if err := jws.CheckFresh(claims.IssuedAt.Time(), now); err != nil {
		return Proof{}, err
	}
	if claims.Expiry != 0 && now.Add(-jws.Drift).After(claims.Expiry.Time()) {
		return Proof{}, refusal.New(refusal.Stale, "The key proof has expired.")
	}
	jwk, err := jws.NewJWK(key)
	if err != nil {
		return Proof{}, err
	}
	return Proof{JWK: jwk, DID: holderDID(token.Header, jwk), Thumbprint: jwk.Thumbprint(), Nonce: claims.Nonce}, nil
}

func holderKey(h jws.Header) (crypto.PublicKey, error) {
	hasJWK, hasKeyID, hasChain := h.JWK != nil, h.KeyID != "", len(h.X5C) > 0
	switch {
	case hasJWK && !hasKeyID && !hasChain:
		jwk, err := jws.ParseJWK(h.JWK)
		if err != nil {
			return nil, err
		}
		return jwk.PublicKey()
	case hasKeyID && !hasJWK && !hasChain:
		return did.PublicKey(h.KeyID)
	case hasChain && !hasJWK && !hasKeyID:
		// The certificate only carries the key: no trust is placed in its chain.
		if der, err := base64.StdEncoding.DecodeString(h.X5C[0]); err == nil {
			if leaf, err := x509.ParseCertificate(der); err == nil {
				return leaf.PublicKey, nil
			}
		}
		return nil, refusal.New(refusal.BadKey, "The key proof's certificate cannot be read.")
	}
	return nil, refusal.New(refusal.BadKey, "The key proof must have exactly one of jwk, kid and x5c.")
}

// holderDID keeps the wallet's own spelling of its key, so that the wallet
// recognises the did:jwk as its own.
func holderDID(h jws.Header, jwk jws.JWK) string {
	if h.KeyID != "" {
		return did.Of(h.KeyID)
	}
	var spelt bytes.Buffer
	if json.Compact(&spelt, h.JWK) == nil && spelt.Len() <= maxJWKBytes {
		return did.JWKOf(spelt.Bytes())
	}
	return did.JWK(jwk)
}
