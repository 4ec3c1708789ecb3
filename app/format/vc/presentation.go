package vc

import (
	"crypto"
	"encoding/json"
	"slices"
	"time"

	"github.com/laurel-portal/laurel/app/format/dataintegrity"
	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/strict"
)

// presentation is what the two formats share. Under DCQL each presentation
// answers one query, so it holds one credential.
type presentation struct {
	Types       jws.Strings     `json:"type"`
	Holder      string          `json:"holder"`
	Credentials json.RawMessage `json:"verifiableCredential"`
}

func (p presentation) credential() (json.RawMessage, error) {
	if !slices.Contains(p.Types, "VerifiablePresentation") {
		return nil, refusal.New(refusal.NoHolderProof, "This is not a presentation, so nothing shows that it comes from the credential's holder.")
	}
	var list []json.RawMessage
	if json.Unmarshal(p.Credentials, &list) != nil && p.Credentials != nil {
		return p.Credentials, nil
	}
	if len(list) != 1 {
		return nil, malformed("The presentation must hold exactly one credential.")
	}
	return list[0], nil
}

// VerifyJWTPresentation checks a JWT presentation and the jwt_vc_json credential
// in it, as VerifyJWT does, and that its holder made it in answer to challenge.
func VerifyJWTPresentation(compact string, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	token, err := jws.Parse(compact)
	if err != nil {
		return Credential{}, err
	}
	var claims struct {
		Issuer       string       `json:"iss"`
		Audience     jws.Strings  `json:"aud"`
		Nonce        string       `json:"nonce"`
		IssuedAt     jws.Date     `json:"iat"`
		NotBefore    jws.Date     `json:"nbf"`
		Expiry       jws.Date     `json:"exp"`
		Presentation presentation `json:"vp"`
	}
	if err := token.Decode(&claims); err != nil {
		return Credential{}, err
	}
	embedded, err := claims.Presentation.credential()
	if err != nil {
		return Credential{}, err
	}
	var credential string
	if json.Unmarshal(embedded, &credential) != nil {
		return Credential{}, malformed("The credential in the presentation is not a JWT.")
	}
	c, dates := VerifyJWT(credential, keys, now)
	if dates != nil && !refusal.OfDates(dates) {
		return Credential{}, dates
	}
	key, err := holderKey(c, claims.Issuer, claims.Presentation.Holder)
	if err != nil {
		return Credential{}, err
	}
	if token.Verify(key) != nil {
		return Credential{}, notHolder()
	}
	if err := challenge.Check(claims.Audience, claims.Nonce); err != nil {
		return Credential{}, err
	}
	if err := checkProofDates(max(claims.IssuedAt, claims.NotBefore).Time(), claims.Expiry.Time(), now); err != nil {
		return Credential{}, err
	}
	return c, dates
}

// VerifyLDPPresentation checks a Data Integrity presentation and the ldp_vc credential
// in it, as VerifyLDP does, and that its holder made it in answer to challenge.
func VerifyLDPPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	signed, err := dataintegrity.Parse(raw)
	if err != nil {
		return Credential{}, err
	}
	var p presentation
	if strict.Unmarshal(raw, &p) != nil {
		return Credential{}, malformed("The presentation does not have the expected form.")
	}
	embedded, err := p.credential()
	if err != nil {
		return Credential{}, err
	}
	c, dates := VerifyLDP(embedded, keys, now)
	if dates != nil && !refusal.OfDates(dates) {
		return Credential{}, dates
	}
	if len(signed.Proofs) != 1 {
		return Credential{}, refusal.New(refusal.NoHolderProof, "The presentation must have one proof, by the credential's holder.")
	}
	proof := signed.Proofs[0]
	key, err := holderKey(c, proof.Method(), p.Holder)
	if err != nil {
		return Credential{}, err
	}
	err = signed.Verify(proof, dataintegrity.Authentication, key)
	if refusal.Code(err) == refusal.Signature {
		return Credential{}, notHolder()
	}
	if err != nil {
		return Credential{}, err
	}
	if err := challenge.Check(jws.Strings{proof["domain"]}, proof["challenge"]); err != nil {
		return Credential{}, err
	}
	var created, expires time.Time
	if !readTime(proof["created"], &created) || !readTime(proof["expires"], &expires) {
		return Credential{}, malformed("A date in the holder's proof cannot be read.")
	}
	if err := checkProofDates(created, expires, now); err != nil {
		return Credential{}, err
	}
	return c, dates
}

// holderKey returns the key of the credential's subject, provided that each
// name that the presentation gives for its maker is that subject's.
func holderKey(c Credential, names ...string) (crypto.PublicKey, error) {
	for _, name := range names {
		if name != "" && !did.SameHolder(name, c.Subject) {
			return nil, notHolder()
		}
	}
	return did.PublicKey(c.Subject)
}

// checkProofDates lets both dates be absent, as both formats do: the nonce
// already shows that the proof is recent.
func checkProofDates(made, expires, now time.Time) error {
	if !expires.IsZero() && now.Add(-jws.Drift).After(expires) {
		return refusal.New(refusal.Stale, "The wallet's proof has expired.")
	}
	if made.IsZero() {
		return nil
	}
	return jws.CheckFresh(made, now)
}

func readTime(text string, t *time.Time) bool {
	return text == "" || t.UnmarshalText([]byte(text)) == nil
}

func notHolder() error {
	return refusal.New(refusal.HolderKey, "The presentation was not signed by the credential's holder.")
}
