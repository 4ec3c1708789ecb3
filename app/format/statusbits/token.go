package statusbits

import (
	"time"

	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
)

// The typ of a status list token, and the content type under which it is served.
const (
	TokenType      = "statuslist+jwt"
	TokenMediaType = "application/" + TokenType
)

// Snapshot is the state of a list at one moment, ready to be signed.
type Snapshot struct {
	Issuer    string
	URI       string
	Size      int
	Revoked   []int
	Suspended []int         // Only a Token Status List has any.
	IssuedAt  time.Time     // Signing dates it slightly back.
	TTL       time.Duration // How long a reader may cache it; zero says nothing.
}

type tokenClaims struct {
	Issuer   string   `json:"iss"`
	Subject  string   `json:"sub"`
	IssuedAt jws.Date `json:"iat"`
	Expiry   jws.Date `json:"exp,omitempty"`
	TTL      int64    `json:"ttl,omitempty"`
	List     struct {
		Bits int    `json:"bits"`
		List string `json:"lst"`
	} `json:"status_list"`
}

// SignToken returns s as a statuslist+jwt.
func SignToken(signer jws.Signer, s Snapshot) (string, error) {
	lst, err := EncodeToken(s.Size, s.Revoked, s.Suspended)
	if err != nil {
		return "", err
	}
	claims := tokenClaims{
		Issuer:   s.Issuer,
		Subject:  s.URI,
		IssuedAt: jws.NewDate(s.IssuedAt.Add(-jws.Backdate)),
		TTL:      int64(s.TTL / time.Second),
	}
	claims.List.Bits, claims.List.List = tokenBits, lst
	return signer.Sign(TokenType, claims)
}

// VerifyToken checks that compact is the signed list at uri, and decodes it.
func VerifyToken(compact, uri string, keys jws.KeyFunc, now time.Time) (List, error) {
	token, err := jws.Parse(compact)
	if err != nil {
		return List{}, err
	}
	if token.Header.Type != TokenType {
		return List{}, refusal.New(refusal.WrongType, "The status list's typ must be %s.", TokenType)
	}
	var claims tokenClaims
	if err := token.Decode(&claims); err != nil {
		return List{}, err
	}
	if err := token.VerifyIssuer(claims.Issuer, keys); err != nil {
		return List{}, err
	}
	if claims.Subject != uri {
		return List{}, refusal.New(refusal.WrongCredential, "This is not the status list that the credential names.")
	}
	if err := jws.CheckValidity(claims.IssuedAt.Time(), claims.Expiry.Time(), now); err != nil {
		return List{}, refusal.New(refusal.Code(err), "The status list is not current.")
	}
	return DecodeToken(claims.List.List, claims.List.Bits)
}
