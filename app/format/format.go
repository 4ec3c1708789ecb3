// Package format names Laurel's three credential formats and does what is the
// same for all of them: saying which names and values can be issued, and
// verifying. The packages below it implement the standards, and none of them
// touches a database or the network.
package format

import (
	"encoding/json"

	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/vc"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Format is a credential format, as OpenID4VCI and OpenID4VP name it.
type Format string

const (
	SDJWT Format = "dc+sd-jwt"
	JWTVC Format = "jwt_vc_json"
	LDPVC Format = "ldp_vc"
)

// Valid reports whether f is one of the three.
func (f Format) Valid() bool { return f == SDJWT || f == JWTVC || f == LDPVC }

// CheckType refuses a credential type that some format cannot carry.
func CheckType(credentialType string) error { return vc.CheckType(credentialType) }

// CheckClaimName refuses a name that some format or context reserves. It asks
// all of them, so that a type's format can be changed later.
func CheckClaimName(name string) error {
	if sdjwt.Reserved(name) {
		return fault.Invalid("%q cannot be the name of a claim, because SD-JWT reserves it.", name)
	}
	return vc.CheckClaimName(name)
}

// TextOnly reports whether a claim of this name can hold nothing but text.
func TextOnly(name string) bool { return vc.TextOnly(name) }

// CheckClaimValue refuses a value that some format, or a decision, cannot sign
// in full. Call it when the value is entered, long before a wallet asks for it.
func CheckClaimValue(name string, value json.RawMessage) error {
	if err := vc.CheckClaimValue(name, value); err != nil {
		return err
	}
	if err := sdjwt.CheckValue(value); err != nil {
		return fault.Invalid("The claim %q cannot be signed. %s", name, err)
	}
	return nil
}

// All lists the formats, the default first.
var All = []Format{SDJWT, JWTVC, LDPVC}
