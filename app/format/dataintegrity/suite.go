package dataintegrity

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/sha256"
	"math/big"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/cryptosigner"

	"github.com/laurel-portal/laurel/app/format/jws"
)

func suiteOf(key crypto.PublicKey) (string, error) {
	alg, err := jws.Algorithm(key)
	if alg == jws.ES256 {
		return ECDSA, nil
	}
	return EdDSA, err
}

// sign relies on both suites encoding their signatures as JWS does.
func sign(key crypto.Signer, message []byte) ([]byte, error) {
	alg, err := jws.Algorithm(key.Public())
	if err != nil {
		return nil, err
	}
	return cryptosigner.Opaque(key).SignPayload(message, jose.SignatureAlgorithm(alg))
}

func verify(key crypto.PublicKey, message, signature []byte) bool {
	if len(signature) != 64 {
		return false
	}
	switch key := key.(type) {
	case ed25519.PublicKey:
		return ed25519.Verify(key, message, signature)
	case *ecdsa.PublicKey:
		sum := sha256.Sum256(message)
		return ecdsa.Verify(key, sum[:], new(big.Int).SetBytes(signature[:32]), new(big.Int).SetBytes(signature[32:]))
	}
	return false
}
