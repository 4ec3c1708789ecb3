package dcql

import (
	"slices"

	"github.com/laurel-portal/laurel/app/format"
)

// ClaimNames lists the claims about the holder that q asks for, in whole or in part.
func (q Credential) ClaimNames() (names []string) {
	prefix := claimsPath(q.Format)
	for _, claim := range q.Claims {
		if len(claim.Path) <= len(prefix) || !slices.Equal(claim.Path[:len(prefix)], prefix) {
			continue
		}
		if name, ok := claim.Path[len(prefix)].(string); ok && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Allows reports whether a credential of q's format, issued with credentialType, is of a type that q asks for.
func (q Credential) Allows(credentialType string) bool {
	return q.Meta.allows(format.Credential{Format: q.Format, Type: credentialType})
}
