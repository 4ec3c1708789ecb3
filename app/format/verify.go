package format

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	"github.com/laurel-portal/laurel/app/format/did"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/format/vc"
)

// Credential is a verified credential of any format. Its status has not been read.
type Credential struct {
	Format    Format
	ID        string // Empty for an SD-JWT.
	Issuer    string
	Type      string
	Holder    string // A DID; for an SD-JWT, the did:jwk of its key.
	Claims    map[string]json.RawMessage
	IssuedAt  time.Time
	ExpiresAt time.Time
	Status    statusbits.Entry
}

// Verify checks the signature and dates of a credential in any format, given as
// bare text, a JSON string or a JSON object. When only the dates are wrong
// (refusal.OfDates), the credential is returned too.
func Verify(raw []byte, keys jws.KeyFunc, now time.Time) (Credential, error) {
	switch format, text := detect(raw); format {
	case SDJWT:
		return fromSDJWT(sdjwt.Verify(text, keys, now))
	case JWTVC:
		c, err := vc.VerifyJWT(text, keys, now)
		return fromW3C(format, c, err)
	default:
		c, err := vc.VerifyLDP(raw, keys, now)
		return fromW3C(format, c, err)
	}
}

// VerifyPresentation is Verify for one presentation of a vp_token. It also
// checks that the credential's holder made it in answer to challenge.
func VerifyPresentation(raw []byte, keys jws.KeyFunc, challenge jws.Challenge, now time.Time) (Credential, error) {
	switch format, text := detect(raw); format {
	case SDJWT:
		return fromSDJWT(sdjwt.VerifyPresentation(text, keys, challenge, now))
	case JWTVC:
		c, err := vc.VerifyJWTPresentation(text, keys, challenge, now)
		return fromW3C(format, c, err)
	default:
		c, err := vc.VerifyLDPPresentation(raw, keys, challenge, now)
		return fromW3C(format, c, err)
	}
}

func detect(raw []byte) (format Format, text string) {
	raw = bytes.TrimSpace(raw)
	if bytes.HasPrefix(raw, []byte("{")) {
		return LDPVC, ""
	}
	if json.Unmarshal(raw, &text) != nil {
		text = string(raw)
	}
	if text = strings.TrimSpace(text); strings.Contains(text, "~") {
		return SDJWT, text
	}
	return JWTVC, text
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

func fromW3C(format Format, c vc.Credential, err error) (Credential, error) {
	if err != nil && !refusal.OfDates(err) {
		return Credential{}, err
	}
	return Credential{
		Format: format, ID: c.ID, Issuer: c.Issuer, Type: c.Type, Holder: c.Subject, Claims: c.Claims,
		IssuedAt: c.IssuedAt, ExpiresAt: c.ExpiresAt, Status: c.Status,
	}, err
}
