// Package sdjwt issues and verifies SD-JWT credentials and their presentations
// (RFC 9901, with the claims of SD-JWT VC).
package sdjwt

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Typ is a credential's typ header, which is also the name of its format.
type Typ string

const (
	Current Typ = "dc+sd-jwt"
	Draft13 Typ = "vc+sd-jwt"
)

const hashAlgorithm = "sha-256"

// registered are the claims that describe the token rather than the person.
var registered = []string{
	"iss", "sub", "aud", "iat", "nbf", "exp", "jti", "cnf", "vct", "vct#integrity", "status", "_sd", "_sd_alg", "...",
}

// Reserved reports whether the format keeps a claim name for itself.
func Reserved(name string) bool { return slices.Contains(registered, name) }

// Credential is the content of an SD-JWT.
type Credential struct {
	Issuer    string
	Type      string // vct
	Holder    jws.JWK
	Claims    map[string]json.RawMessage // Each is disclosable by itself.
	IssuedAt  time.Time                  // Issue dates it slightly back.
	ExpiresAt time.Time                  // Zero for never.
	Status    statusbits.Entry           // Zero for none.
}

type payload struct {
	Issuer       string   `json:"iss"`
	Type         string   `json:"vct"`
	IssuedAt     jws.Date `json:"iat,omitempty"`
	NotBefore    jws.Date `json:"nbf,omitempty"`
	Expiry       jws.Date `json:"exp,omitempty"`
	Confirmation struct {
		JWK jws.JWK `json:"jwk"`
	} `json:"cnf,omitzero"`
	Status struct {
		List statusbits.Entry `json:"status_list"`
	} `json:"status,omitzero"`
	Digests       []string `json:"_sd,omitempty"`
	HashAlgorithm string   `json:"_sd_alg,omitempty"`
}

// Issue signs c and returns it with all its disclosures.
func Issue(signer jws.Signer, typ Typ, c Credential) (string, error) {
	issued := jws.NewDate(c.IssuedAt.Add(-jws.Backdate))
	p := payload{
		Issuer: c.Issuer, Type: c.Type, HashAlgorithm: hashAlgorithm,
		IssuedAt: issued, NotBefore: issued, Expiry: jws.NewDate(c.ExpiresAt),
	}
	p.Confirmation.JWK = c.Holder
	p.Status.List = c.Status

	var disclosures strings.Builder
	for _, name := range slices.Sorted(maps.Keys(c.Claims)) {
		if Reserved(name) {
			return "", fault.Invalid("%q cannot be the name of a claim, because SD-JWT reserves it.", name)
		}
		if err := CheckValue(c.Claims[name]); err != nil {
			return "", fault.Invalid("The claim %q cannot be signed. %s", name, err)
		}
		encoded, err := json.Marshal([]any{rand.Text(), name, c.Claims[name]})
		if err != nil {
			return "", fmt.Errorf("encode claim %q: %w", name, err)
		}
		disclosure := base64.RawURLEncoding.EncodeToString(encoded)
		p.Digests = append(p.Digests, digest(disclosure))
		disclosures.WriteString(disclosure + "~")
	}
	slices.Sort(p.Digests) // Their order must not reveal the claims' names.

	signed, err := signer.Sign(string(typ), p)
	if err != nil {
		return "", err
	}
	return signed + "~" + disclosures.String(), nil
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}
