package format

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

type sdJWTCodec struct{}

var sdJWTTraits = Traits{
	Name: SDJWT, Label: "SD-JWT (dc+sd-jwt)", Hint: "Recommended. Holders choose which claims to show.",
	DraftName: string(sdjwt.Draft13), AfterDraft11: true,
	Typing: ByVCT, SelectiveDisclosure: true,
	KeyAlgorithm: jws.ES256, SigningAlgorithms: []string{jws.ES256}, BindingMethods: []string{"jwk"},
	PresentationSupport: json.RawMessage(`{"sd-jwt_alg_values": ["ES256"], "kb-jwt_alg_values": ["ES256", "EdDSA"]}`),
	StatusListMediaType: statusbits.TokenMediaType, Suspendable: true,
}

func (sdJWTCodec) Traits() Traits { return sdJWTTraits }

func (sdJWTCodec) TypeName(names TypeNames) string { return names.VCT }

func (sdJWTCodec) CheckClaimName(name string) error {
	if sdjwt.Reserved(name) {
		return fault.Invalid("%q cannot be the name of a claim, because SD-JWT reserves it.", name)
	}
	return nil
}

func (sdJWTCodec) CheckClaimValue(name string, value json.RawMessage) error {
	if err := sdjwt.CheckValue(value); err != nil {
		return fault.Invalid("The claim %q cannot be signed. %s", name, err)
	}
	return nil
}

func (sdJWTCodec) Issue(signer jws.Signer, c Content) (json.RawMessage, error) {
	typ := sdjwt.Current
	if c.ForDraft {
		typ = sdjwt.Draft13
	}
	return quoted(sdjwt.Issue(signer, typ, sdjwt.Credential{
		Issuer: c.Issuer, Type: c.Type.VCT, Holder: c.HolderKey, Claims: c.Claims,
		IssuedAt: c.IssuedAt, ExpiresAt: c.ExpiresAt, Status: c.Status,
	}))
}

func (sdJWTCodec) SignStatusList(signer jws.Signer, s statusbits.Snapshot) ([]byte, error) {
	token, err := statusbits.SignToken(signer, s)
	return []byte(token), err
}

func (sdJWTCodec) Recognises(raw []byte) bool {
	return !isObject(raw) && strings.Contains(compact(raw), "~")
}

func (sdJWTCodec) Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error) {
	return fromSDJWT(sdjwt.Verify(compact(raw), keys, now))
}

func (sdJWTCodec) VerifyPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	return fromSDJWT(sdjwt.VerifyPresentation(compact(raw), keys, challenge, now))
}

func (sdJWTCodec) TypeValues(vct string) [][]string { return [][]string{{vct}} }

func (sdJWTCodec) Document(c Credential) map[string]any {
	document := c.decodedClaims()
	document["iss"], document["vct"] = c.Issuer, c.Type
	return document
}

func fromSDJWT(c sdjwt.Credential, err error) (Credential, error) {
	if err != nil && !refusal.OfDates(err) {
		return Credential{}, err
	}
	verified := Credential{
		Format: SDJWT, Issuer: c.Issuer, Type: c.Type, Claims: c.Claims,
		IssuedAt: c.IssuedAt, ExpiresAt: c.ExpiresAt, Status: c.Status,
	}
	if c.Holder != (jws.JWK{}) {
		verified.Holder = did.JWK(c.Holder)
	}
	return verified, err
}
