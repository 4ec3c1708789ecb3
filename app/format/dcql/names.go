package dcql

import (
	"slices"

	"github.com/laurel-portal/laurel/app/format"
)

// ClaimNames lists the claims about the holder that q asks for, in whole or in part.
func (q Credential) ClaimNames() (names []string) {
	for _, claim := range q.Claims {
		path := claim.Path
		if q.Format != format.SDJWT {
			if len(path) < 2 || path[0] != subject {
				continue
			}
			path = path[1:]
		}
		if name, ok := path[0].(string); ok && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Allows reports whether a credential of q's format, issued with credentialType, is of a type that q asks for.
func (q Credential) Allows(credentialType string) bool {
	return q.Meta.allows(format.Credential{Format: q.Format, Type: credentialType})
}
