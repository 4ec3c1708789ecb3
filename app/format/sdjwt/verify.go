package sdjwt

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

// KeyBindingType is the typ of the holder's proof in a presentation.
const KeyBindingType = "kb+jwt"

// Verify checks a credential's signature, disclosures and dates, but neither its status nor who is showing it.
// Whatever follows the last "~" must be its holder's key binding over the rest, to whichever verifier and at whatever time.
// When only the dates are wrong (refusal.OfDates), the credential is returned too.
func Verify(compact string, keys jws.KeyFunc, now time.Time) (Credential, error) {
	c, notBefore, err := open(compact, keys)
	if err != nil {
		return Credential{}, err
	}
	if !strings.HasSuffix(compact, "~") {
		if _, err := openKeyBinding(compact, c.Holder); err != nil {
			return Credential{}, refusal.New(refusal.UnsignedValue, `The text after the last "~" is not part of what was signed.`)
		}
	}
	return c, jws.CheckValidity(notBefore, c.ExpiresAt, now)
}

// VerifyPresentation is Verify, and also checks that the credential's holder
// made this presentation in answer to challenge.
func VerifyPresentation(compact string, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	c, notBefore, err := open(compact, keys)
	if err != nil {
		return Credential{}, err
	}
	if err := checkKeyBinding(compact, c.Holder, challenge, now); err != nil {
		return Credential{}, err
	}
	return c, jws.CheckValidity(notBefore, c.ExpiresAt, now)
}

func open(compact string, keys jws.KeyFunc) (c Credential, notBefore time.Time, err error) {
	if len(compact) > jws.MaxBytes || strings.Count(compact, "~") > maxDisclosures+1 {
		return c, notBefore, refusal.New(refusal.TooComplex, "The credential is too large, or has more than %d disclosures.", maxDisclosures)
	}
	parts := strings.Split(compact, "~")
	if len(parts) < 2 {
		return c, notBefore, malformed(`This is not an SD-JWT: it has no "~".`)
	}
	token, err := jws.Parse(parts[0])
	if err != nil {
		return c, notBefore, err
	}
	if typ := Typ(token.Header.Type); typ != Current && typ != Draft13 {
		return c, notBefore, refusal.New(refusal.WrongType, "The credential's typ must be %s or %s.", Current, Draft13)
	}
	var p payload
	if err := token.Decode(&p); err != nil {
		return c, notBefore, err
	}
	if err := token.VerifyIssuer(p.Issuer, keys); err != nil {
		return c, notBefore, err
	}
	if p.HashAlgorithm != "" && p.HashAlgorithm != hashAlgorithm {
		return c, notBefore, refusal.New(refusal.Algorithm, "The credential's digests must be %s.", hashAlgorithm)
	}
	if p.Type == "" {
		return c, notBefore, malformed("The credential has no type (vct).")
	}
	disclosed, err := disclose(token.Payload, parts[1:len(parts)-1])
	if err != nil {
		return c, notBefore, err
	}
	claims := make(map[string]json.RawMessage, len(disclosed))
	for name, value := range disclosed {
		if Reserved(name) {
			continue
		}
		claims[name], err = json.Marshal(value)
		if err != nil {
			return c, notBefore, err
		}
	}
	return Credential{
		Issuer: p.Issuer, Type: p.Type, Holder: p.Confirmation.JWK, Claims: claims,
		IssuedAt: p.IssuedAt.Time(), ExpiresAt: p.Expiry.Time(), Status: p.Status.List,
	}, p.NotBefore.Time(), nil
}

type keyBinding struct {
	Audience jws.Strings `json:"aud"`
	Nonce    string      `json:"nonce"`
	IssuedAt jws.Date    `json:"iat"`
	Hash     string      `json:"sd_hash"`
}

func checkKeyBinding(compact string, holder jws.JWK, challenge jws.Challenge, now time.Time) error {
	binding, err := openKeyBinding(compact, holder)
	if err != nil {
		return err
	}
	if err := challenge.Check(binding.Audience, binding.Nonce); err != nil {
		return err
	}
	return jws.CheckFresh(binding.IssuedAt.Time(), now)
}

// openKeyBinding checks that the holder signed the last part, and that it covers all the others.
func openKeyBinding(compact string, holder jws.JWK) (binding keyBinding, err error) {
	end := strings.LastIndexByte(compact, '~') + 1
	if end == len(compact) || holder == (jws.JWK{}) {
		return binding, refusal.New(refusal.NoHolderProof, "The presentation has no proof that it comes from the credential's holder.")
	}
	token, err := jws.Parse(compact[end:])
	if err != nil {
		return binding, err
	}
	if token.Header.Type != KeyBindingType {
		return binding, refusal.New(refusal.WrongType, "The holder's proof must have the typ %s.", KeyBindingType)
	}
	key, err := holder.PublicKey()
	if err != nil {
		return binding, err
	}
	if token.Verify(key) != nil {
		return binding, refusal.New(refusal.HolderKey, "The presentation was not signed by the credential's holder.")
	}
	if err := token.Decode(&binding); err != nil {
		return binding, err
	}
	if binding.Hash != digest(compact[:end]) {
		return binding, refusal.New(refusal.DisclosureHash, "The disclosed claims are not those that the holder signed for.")
	}
	return binding, nil
}
