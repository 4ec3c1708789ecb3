package format

import (
	"encoding/json"
	"slices"

	"github.com/laurel-portal/laurel/app/format/vc"
)

// CheckType refuses a credential type that some format cannot carry.
func CheckType(credentialType string) error { return vc.CheckType(credentialType) }

// CheckClaimName refuses a name that some format or context reserves. It asks
// all of them, so that a type's format can be changed later.
func CheckClaimName(name string) error {
	for _, codec := range table {
		if err := codec.CheckClaimName(name); err != nil {
			return err
		}
	}
	return nil
}

// TextOnly reports whether a claim of this name can hold nothing but text.
func TextOnly(name string) bool { return vc.TextOnly(name) }

// CheckClaimValue refuses a value that some format, or a receipt, cannot sign
// in full. Call it when the value is entered, long before a wallet asks for it.
func CheckClaimValue(name string, value json.RawMessage) error {
	// The default format has the fewest rules, so the stricter ones explain a refusal first.
	for _, codec := range slices.Backward(table) {
		if err := codec.CheckClaimValue(name, value); err != nil {
			return err
		}
	}
	return nil
}
