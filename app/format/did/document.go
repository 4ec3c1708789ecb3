package did

import (
	"crypto"
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/format/jws"
)

// MediaType is the content type under which a Document is served.
const MediaType = "application/did+json"

// Document is a DID document.
type Document struct {
	Context            []string `json:"@context"`
	ID                 string   `json:"id"`
	VerificationMethod []Method `json:"verificationMethod"`
	AssertionMethod    []string `json:"assertionMethod"`
	Authentication     []string `json:"authentication"`
}

// Method is one published key.
type Method struct {
	ID                 string   `json:"id"`
	Type               string   `json:"type"`
	Controller         string   `json:"controller"`
	PublicKeyJWK       *jws.JWK `json:"publicKeyJwk,omitempty"`
	PublicKeyMultibase string   `json:"publicKeyMultibase,omitempty"`
}

// NewDocument returns the document of a DID, as yet without keys.
func NewDocument(did string) Document {
	return Document{
		Context: []string{
			"https://www.w3.org/ns/did/v1",
			"https://w3id.org/security/multikey/v1",
			"https://w3id.org/security/suites/jws-2020/v1",
		},
		ID:                 did,
		VerificationMethod: []Method{},
		AssertionMethod:    []string{},
		Authentication:     []string{},
	}
}

// Add publishes a key under keyID, a full DID URL, for signing credentials and
// presentation requests. P-256 keys go out as JsonWebKey2020 and Ed25519 keys
// as Multikey, the forms that most wallets read.
func (d *Document) Add(keyID string, key crypto.PublicKey) error {
	if !strings.HasPrefix(keyID, d.ID+"#") {
		return fmt.Errorf("key id %q is not a DID URL of %s", keyID, d.ID)
	}
	alg, err := jws.Algorithm(key)
	if err != nil {
		return err
	}
	method := Method{ID: keyID, Controller: d.ID}
	if alg == jws.EdDSA {
		method.Type = "Multikey"
		method.PublicKeyMultibase, err = Multikey(key)
	} else {
		method.Type = "JsonWebKey2020"
		method.PublicKeyJWK = new(jws.JWK)
		*method.PublicKeyJWK, err = jws.NewJWK(key)
	}
	if err != nil {
		return err
	}
	d.VerificationMethod = append(d.VerificationMethod, method)
	d.AssertionMethod = append(d.AssertionMethod, keyID)
	d.Authentication = append(d.Authentication, keyID)
	return nil
}
