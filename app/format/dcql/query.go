// Package dcql builds, reads and applies queries in the Digital Credentials
// Query Language of OpenID4VP 1.0, for any of Laurel's formats.
package dcql

import (
	"encoding/json"
	"slices"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// CredentialID is the id of the one credential in a query made by New.
const CredentialID = "credential"

// Query is a dcql_query.
type Query struct {
	Credentials []Credential `json:"credentials"`
	Sets        []Set        `json:"credential_sets,omitempty"`
}

// Credential asks for one kind of credential.
type Credential struct {
	ID        string        `json:"id"`
	Format    format.Format `json:"format"`
	Multiple  bool          `json:"multiple,omitempty"`
	Meta      Meta          `json:"meta"`
	Claims    []Claim       `json:"claims,omitempty"`
	ClaimSets [][]string    `json:"claim_sets,omitempty"`

	// These are read only so that Validate can refuse what Match would not enforce.
	TrustedAuthorities json.RawMessage `json:"trusted_authorities,omitempty"`
	HolderBinding      *bool           `json:"require_cryptographic_holder_binding,omitempty"`
}

// Meta lists the types that will do.
type Meta struct {
	VCTValues  []string   `json:"vct_values,omitempty"`
	TypeValues [][]string `json:"type_values,omitempty"`
}

// Claim asks for a claim, and perhaps for one of some values.
type Claim struct {
	ID     string            `json:"id,omitempty"`
	Path   Path              `json:"path"`
	Values []json.RawMessage `json:"values,omitempty"`
}

// Set lists combinations of credentials, any one of which will do.
type Set struct {
	Options  [][]string `json:"options"`
	Required *bool      `json:"required,omitempty"` // True if absent.
}

// New asks for one credential with the named claims. credentialType is the
// Type that it was issued with: for an SD-JWT, its vct.
func New(f format.Format, credentialType string, claims []string) Query {
	c := Credential{ID: CredentialID, Format: f}
	spellings := f.Codec().TypeValues(credentialType)
	switch f.Traits().Typing {
	case format.ByVCT:
		c.Meta.VCTValues = slices.Concat(spellings...)
	case format.ByW3CTypes:
		c.Meta.TypeValues = spellings
	}
	asked := map[string]bool{}
	for _, name := range claims {
		if asked[name] {
			continue
		}
		asked[name] = true
		c.Claims = append(c.Claims, Claim{Path: append(claimsPath(f), name)})
	}
	return Query{Credentials: []Credential{c}}
}

// claimsPath leads from the root of a credential to its claims.
func claimsPath(f format.Format) Path {
	return slice.Map(f.Traits().ClaimsPath, func(name string) any { return name })
}
