package vc

import (
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

// statusContext defines the Bitstring Status List terms, which VC 1.1 lacks.
const statusContext = "https://www.w3.org/ns/credentials/status/v1"

type jwtClaims struct {
	Issuer    string   `json:"iss"`
	Subject   string   `json:"sub,omitempty"`
	ID        string   `json:"jti,omitempty"`
	IssuedAt  jws.Date `json:"iat"`
	NotBefore jws.Date `json:"nbf"`
	Expiry    jws.Date `json:"exp,omitempty"`
	Document  document `json:"vc"`
}

// IssueJWT signs c as a jwt_vc_json credential.
func IssueJWT(signer jws.Signer, c Credential) (string, error) {
	d, err := newDocument(c)
	if err != nil {
		return "", err
	}
	return signJWT(signer, d, c.Subject, c.IssuedAt, c.ExpiresAt)
}

func signJWT(signer jws.Signer, d document, subject string, issued, expires time.Time) (string, error) {
	d.Context = []any{ContextV1, statusContext}
	d.IssuanceDate, d.ExpirationDate = backdated(issued), seconds(expires)
	from := jws.NewDate(d.IssuanceDate)
	return signer.Sign("JWT", jwtClaims{
		Issuer: d.Issuer, Subject: subject, ID: d.ID,
		IssuedAt: from, NotBefore: from, Expiry: jws.NewDate(expires), Document: d,
	})
}

// VerifyJWT checks a jwt_vc_json credential's signature and dates, but not its
// status. When only the dates are wrong (refusal.OfDates), the credential is returned too.
func VerifyJWT(compact string, keys jws.KeyFunc, now time.Time) (Credential, error) {
	claims, err := openJWT(compact, keys)
	if err != nil {
		return Credential{}, err
	}
	c, err := claims.Document.credential(claims.NotBefore.Time(), claims.Expiry.Time())
	if err != nil {
		return Credential{}, err
	}
	if claims.Subject != c.Subject {
		return Credential{}, malformed("The credential names two different holders.")
	}
	return c, jws.CheckValidity(c.IssuedAt, c.ExpiresAt, now)
}

func openJWT(compact string, keys jws.KeyFunc) (jwtClaims, error) {
	token, err := jws.Parse(compact)
	if err != nil {
		return jwtClaims{}, err
	}
	// The issuer comes first, so that a stranger's credential is reported as
	// that, whatever its shape.
	var signed struct {
		Issuer string `json:"iss"`
	}
	if err := token.Decode(&signed); err != nil {
		return jwtClaims{}, err
	}
	if err := token.VerifyIssuer(signed.Issuer, keys); err != nil {
		return jwtClaims{}, err
	}
	var claims jwtClaims
	if err := token.Decode(&claims); err != nil {
		return jwtClaims{}, err
	}
	if claims.Document.Issuer != claims.Issuer {
		return jwtClaims{}, refusal.New(refusal.WrongType, "The token does not hold a credential of its issuer.")
	}
	return claims, nil
}
