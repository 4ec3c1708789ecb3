// Package refusal names the reasons for which a credential, a presentation or
// a proof is refused. Each refusal is a fault of kind Invalid whose message is
// safe to show and holds no claim value; tell them apart with fault.HasCode.
package refusal

import (
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
)

const (
	Malformed   fault.Code = "malformed"
	TooComplex  fault.Code = "too_complex"
	Algorithm   fault.Code = "unsupported_algorithm"
	WrongType   fault.Code = "wrong_typ"
	BadKey      fault.Code = "bad_key"
	Signature   fault.Code = "bad_signature"
	OtherIssuer fault.Code = "other_issuer"
	Expired     fault.Code = "expired"
	NotYetValid fault.Code = "not_yet_valid"

	// Reasons that concern a holder's proof.
	Audience      fault.Code = "wrong_audience"
	Nonce         fault.Code = "wrong_nonce"
	Stale         fault.Code = "stale_proof"
	NoHolderProof fault.Code = "no_holder_proof"
	HolderKey     fault.Code = "wrong_holder_key"

	// Reasons that concern selective disclosure. An altered disclosure and one
	// that was never signed cannot be told apart: neither digest is referenced.
	AlteredDisclosure  fault.Code = "altered_disclosure"
	RepeatedDisclosure fault.Code = "repeated_disclosure"
	DisclosureHash     fault.Code = "wrong_sd_hash"

	// Reasons that concern JSON-LD.
	UnknownContext fault.Code = "unknown_context"
	UnsignedValue  fault.Code = "unsigned_value"

	// Reasons that concern a query.
	MissingCredential fault.Code = "missing_credential"
	WrongCredential   fault.Code = "wrong_credential"
	MissingClaim      fault.Code = "missing_claim"
	WrongClaimValue   fault.Code = "wrong_claim_value"
)

// New returns a refusal with a reason in plain words.
func New(code fault.Code, key message.Key, args ...any) error {
	return fault.Invalid(key, args...).WithCode(code)
}

// Code returns err's code, or "" when err is nil or has none.
func Code(err error) fault.Code {
	if f := fault.As(err); f != nil {
		return f.Code
	}
	return ""
}

// OfDates reports whether err refuses a genuine credential for its dates alone.
func OfDates(err error) bool {
	code := Code(err)
	return code == Expired || code == NotYetValid
}
