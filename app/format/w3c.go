package format

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
)

const w3cSubject = "credentialSubject"

var w3cBindingMethods = []string{"did:jwk", "did:key", "jwk"}

// w3c is what the two W3C codecs have in common.
type w3c struct{}

func (w3c) TypeName(names TypeNames) string { return names.W3C }

func (w3c) CheckClaimName(name string) error { return vc.CheckClaimName(name) }

func (w3c) Document(c Credential) map[string]any {
	subject := c.decodedClaims()
	subject["id"] = c.Holder
	return map[string]any{"issuer": c.Issuer, "type": []any{vc.BaseType, c.Type}, w3cSubject: subject}
}

func toW3C(c Content) vc.Credential {
	return vc.Credential{
		ID: c.ID, Issuer: c.Issuer, Type: c.Type.W3C, ExtraTypes: c.ExtraTypes, Names: c.Names,
		Subject: c.HolderDID, Claims: c.Claims, IssuedAt: c.IssuedAt, ExpiresAt: c.ExpiresAt, Status: c.Status,
	}
}

func fromW3C(f Format, c vc.Credential, err error) (Credential, error) {
	if err != nil && !refusal.OfDates(err) {
		return Credential{}, err
	}
	return Credential{
		Format: f, ID: c.ID, Issuer: c.Issuer, Type: c.Type, Holder: c.Subject, Claims: c.Claims,
		IssuedAt: c.IssuedAt, ExpiresAt: c.ExpiresAt, Status: c.Status,
	}, err
}

type jwtVCCodec struct{ w3c }

var jwtVCTraits = Traits{
	Name: JWTVC, Label: "W3C JWT (jwt_vc_json)", Hint: "For older wallets and verifiers. All claims are shown together.",
	DraftName: string(JWTVC),
	Typing:    ByW3CTypes, ClaimsPath: []string{w3cSubject},
	KeyAlgorithm: jws.ES256, SigningAlgorithms: []string{jws.ES256}, BindingMethods: w3cBindingMethods,
	PresentationSupport: json.RawMessage(`{"alg_values": ["ES256", "EdDSA"]}`),
	StatusListMediaType: vc.JWTMediaType,
}

func (jwtVCCodec) Traits() Traits { return jwtVCTraits }

// CheckClaimValue takes any JSON, which a JWT signs as it is.
func (jwtVCCodec) CheckClaimValue(string, json.RawMessage) error { return nil }

func (jwtVCCodec) Issue(signer jws.Signer, c Content) (json.RawMessage, error) {
	return quoted(vc.IssueJWT(signer, toW3C(c)))
}

func (jwtVCCodec) SignStatusList(signer jws.Signer, s statusbits.Snapshot) ([]byte, error) {
	token, err := vc.StatusListJWT(signer, s)
	return []byte(token), err
}

func (jwtVCCodec) Recognises(raw []byte) bool {
	token := compact(raw)
	return !isObject(raw) && strings.Count(token, ".") == 2 && !strings.Contains(token, "~")
}

func (jwtVCCodec) Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error) {
	c, err := vc.VerifyJWT(compact(raw), keys, now)
	return fromW3C(JWTVC, c, err)
}

func (jwtVCCodec) VerifyPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	c, err := vc.VerifyJWTPresentation(compact(raw), keys, challenge, now)
	return fromW3C(JWTVC, c, err)
}

// TypeValues gives the types expanded, as OpenID4VP asks, and as written, which is what many wallets compare.
// No context defines our own type in a JWT, so it expands to itself.
func (jwtVCCodec) TypeValues(typeName string) [][]string {
	return [][]string{{vc.BaseTypeIRI, typeName}, vc.Types(typeName)}
}

type ldpVCCodec struct{ w3c }

var ldpVCTraits = Traits{
	Name: LDPVC, Label: "W3C Data Integrity (ldp_vc)", Hint: "For verifiers that expect JSON-LD. All claims are shown together.",
	DraftName: string(LDPVC),
	Typing:    ByW3CTypes, Context: []string{vc.ContextV2}, ClaimsPath: []string{w3cSubject},
	KeyAlgorithm: jws.EdDSA, SigningAlgorithms: []string{"eddsa-rdfc-2022"}, BindingMethods: w3cBindingMethods,
	PresentationSupport: json.RawMessage(`{"proof_type_values": ["DataIntegrityProof"], "cryptosuite_values": ["eddsa-rdfc-2022", "ecdsa-rdfc-2019"]}`),
	StatusListMediaType: vc.LDPMediaType,
}

func (ldpVCCodec) Traits() Traits { return ldpVCTraits }

func (ldpVCCodec) CheckClaimValue(name string, value json.RawMessage) error {
	return vc.CheckClaimValue(name, value)
}

func (ldpVCCodec) Issue(signer jws.Signer, c Content) (json.RawMessage, error) {
	return vc.IssueLDP(signer, toW3C(c))
}

func (ldpVCCodec) SignStatusList(signer jws.Signer, s statusbits.Snapshot) ([]byte, error) {
	return vc.StatusListLDP(signer, s)
}

func (ldpVCCodec) Recognises(raw []byte) bool { return isObject(raw) }

func (ldpVCCodec) Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error) {
	c, err := vc.VerifyLDP(raw, keys, now)
	return fromW3C(LDPVC, c, err)
}

func (ldpVCCodec) VerifyPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	c, err := vc.VerifyLDPPresentation(raw, keys, challenge, now)
	return fromW3C(LDPVC, c, err)
}

// TypeValues gives the types expanded and as written, as for a JWT.
func (ldpVCCodec) TypeValues(typeName string) [][]string {
	return [][]string{{vc.BaseTypeIRI, vc.TypeIRI(typeName)}, vc.Types(typeName)}
}
