package vc

import (
	"encoding/json"
	"slices"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
)

// The content types under which status list credentials are served. The ones
// registered for VC 2.0 in a JWT do not fit VC 1.1.
const (
	JWTMediaType = "application/jwt"
	LDPMediaType = "application/vc"
)

const listCredentialType = "BitstringStatusListCredential"

// StatusListJWT signs s as the Bitstring Status List of jwt_vc_json credentials.
func StatusListJWT(signer jws.Signer, s statusbits.Snapshot) (string, error) {
	d, err := listDocument(s)
	if err != nil {
		return "", err
	}
	return signJWT(signer, d, s.URI+"#list", s.IssuedAt, time.Time{})
}

// StatusListLDP signs s as the Bitstring Status List of ldp_vc credentials and decisions.
func StatusListLDP(signer jws.Signer, s statusbits.Snapshot) (json.RawMessage, error) {
	d, err := listDocument(s)
	if err != nil {
		return nil, err
	}
	d.Context = []any{ContextV2}
	return signLDP(signer, d, s.IssuedAt, time.Time{})
}

func listDocument(s statusbits.Snapshot) (document, error) {
	encoded, err := statusbits.EncodeBitstring(s.Size, s.Revoked)
	if err != nil {
		return document{}, err
	}
	subject := map[string]json.RawMessage{
		"id":            text(s.URI + "#list"),
		"type":          text("BitstringStatusList"),
		"statusPurpose": text(revocation),
		"encodedList":   text(encoded),
	}
	if s.TTL > 0 {
		subject["ttl"] = strconv.AppendInt(nil, s.TTL.Milliseconds(), 10)
	}
	return document{ID: s.URI, Types: Types(listCredentialType), Issuer: s.Issuer, Subject: subject}, nil
}

// VerifyStatusListJWT checks that compact is the signed list at uri, and decodes it.
func VerifyStatusListJWT(compact, uri string, keys jws.KeyFunc) (statusbits.List, error) {
	claims, err := openJWT(compact, keys)
	if err != nil {
		return statusbits.List{}, err
	}
	return claims.Document.list(uri)
}

// VerifyStatusListLDP checks that raw is the signed list at uri, and decodes it.
func VerifyStatusListLDP(raw []byte, uri string, keys jws.KeyFunc) (statusbits.List, error) {
	d, err := openLDP(raw, keys)
	if err != nil {
		return statusbits.List{}, err
	}
	return d.list(uri)
}

func (d document) list(uri string) (statusbits.List, error) {
	var encoded string
	if d.ID != uri || !slices.Equal(d.Types, Types(listCredentialType)) || json.Unmarshal(d.Subject["encodedList"], &encoded) != nil {
		return statusbits.List{}, refusal.New(refusal.WrongCredential, "This is not the status list that the credential names.")
	}
	return statusbits.DecodeBitstring(encoded)
}
