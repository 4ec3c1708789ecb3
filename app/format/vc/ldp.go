package vc

import (
	"encoding/json"
	"reflect"
	"time"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
)

// IssueLDP signs c as an ldp_vc credential: eddsa-rdfc-2022, given an Ed25519 signer.
func IssueLDP(signer jws.Signer, c Credential) (json.RawMessage, error) {
	d, err := newDocument(c)
	if err != nil {
		return nil, err
	}
	for name, value := range c.Claims {
		if err := CheckClaimValue(name, value); err != nil {
			return nil, err
		}
	}
	d.Context = contextOf(c)
	return signLDP(signer, d, c.IssuedAt, c.ExpiresAt)
}

func signLDP(signer jws.Signer, d document, issued, expires time.Time) (json.RawMessage, error) {
	d.ValidFrom, d.ValidUntil = backdated(issued), seconds(expires)
	unsigned, err := dataintegrity.New(d)
	if err != nil {
		return nil, err
	}
	d.Proof, err = unsigned.Sign(signer, dataintegrity.Assertion, dataintegrity.Proof{"created": d.ValidFrom.Format(time.RFC3339)})
	if err != nil {
		return nil, err
	}
	return json.Marshal(d)
}

// VerifyLDP checks an ldp_vc credential's proof and dates, but not its status.
// When only the dates are wrong (refusal.OfDates), the credential is returned too.
func VerifyLDP(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error) {
	d, err := openLDP(raw, keys)
	if err != nil {
		return Credential{}, err
	}
	c, err := d.credential(d.ValidFrom, d.ValidUntil)
	if err != nil {
		return Credential{}, err
	}
	// The proof covers IRIs. With a context of their own making, a holder could
	// rename the type, or swap two claims, and keep the proof valid.
	if !reflect.DeepEqual(d.Context, contextOf(c)) {
		return Credential{}, refusal.New(refusal.UnknownContext, "The credential's context is not the one that it was issued with.")
	}
	for name, value := range c.Claims {
		if CheckClaimName(name) != nil || CheckClaimValue(name, value) != nil {
			return Credential{}, malformed("The credential has a claim that it cannot have been issued with.")
		}
	}
	return c, jws.CheckValidity(c.IssuedAt, c.ExpiresAt, now)
}

func openLDP(raw []byte, keys jws.KeyFunc) (document, error) {
	signed, err := dataintegrity.Parse(raw)
	if err != nil {
		return document{}, err
	}
	if len(signed.Proofs) == 0 {
		return document{}, refusal.New(refusal.Signature, "The credential is not signed.")
	}
	if err := signed.VerifyIssuer(signed.Proofs[0], signed.Issuer(), keys); err != nil {
		return document{}, err
	}
	var d document
	if strict.UnmarshalKnown(raw, &d) != nil {
		return document{}, malformed("The credential does not have the form that it was issued in.")
	}
	return d, nil
}
