package apptest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"net/url"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/db"
)

// Scan is a wallet that has read a QR code, and calls the issuer's service directly, a step at a time.
// It is for tests of Laurel's own rules; web/e2e/wallet is the independent one.
type Scan struct {
	*World
	Issuer issuance.Issuer
	Offer  issuance.CredentialOffer
	Key    *ecdsa.PrivateKey
}

// Scan reads the offer behind an OpenID4VCI 1.0 offer URI.
func (w *World) Scan(offerURI string) Scan {
	w.T.Helper()
	reference := Must(url.Parse(offerURI))(w.T).Query().Get("credential_offer_uri")
	slug, token, _ := strings.Cut(strings.TrimPrefix(reference, w.Site.URL("/o/")), "/offers/")
	s := Scan{World: w, Issuer: issuance.Issuer{Slug: slug, Version: issuance.Final}, Key: Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(w.T)}
	s.Offer = Must(w.Issuance.ReadOffer(w.Ctx, s.Issuer, secret.Token(token)))(w.T)
	return s
}

// ScanInvitation opens an invitation and scans its QR code.
func (w *World) ScanInvitation(token secret.Token) Scan {
	w.T.Helper()
	return w.Scan(Must(w.Invitations.Redeem(w.Ctx, token, issuance.Final))(w.T).Started.URI)
}

// OfferURI starts an attempt for an offer, as staff handing it over would.
func (o *Org) OfferURI(offerID id.Offer) string {
	o.T.Helper()
	return Must(db.InTx(o.Ctx, o.DB, func(tx bun.Tx) (issuance.Started, error) {
		return o.Issuance.Begin(o.Ctx, tx, o.Admin.Source(), Must(o.Offers.Lock(o.Ctx, tx, offerID))(o.T), "", issuance.Final)
	}))(o.T).URI
}

// Exchange spends the code.
func (s Scan) Exchange(txCode string) (secret.Token, error) {
	return s.Issuance.Exchange(s.Ctx, s.Issuer, s.Offer.Code, txCode)
}

// Request is a credential request with a proof over nonce.
func (s Scan) Request(nonce secret.Token) issuance.Request {
	claims := jwt.Claims{Audience: jwt.Audience{s.Issuer.URL(s.Site)}, IssuedAt: jwt.NewNumericDate(s.Now())}
	return issuance.Request{Configuration: s.Offer.Configuration, Proofs: []string{KeyProof(s.T, s.Key, claims, nonce)}}
}

// KeyProof signs an OpenID4VCI key proof.
func KeyProof(t testing.TB, key *ecdsa.PrivateKey, claims jwt.Claims, nonce secret.Token) string {
	signer := Must(jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: key}, (&jose.SignerOptions{EmbedJWK: true}).WithType(keyproof.Type)))(t)
	return Must(jwt.Signed(signer).Claims(claims).Claims(map[string]any{"nonce": nonce}).Serialize())(t)
}

// CollectWith asks for the credential with a fresh nonce.
func (s Scan) CollectWith(accessToken secret.Token) (issuance.Issued, error) {
	return s.Issuance.Collect(s.Ctx, s.Issuer, accessToken, s.Request(s.Issuance.Nonce(s.Issuer)))
}

// Collect does the remaining steps, all of which must succeed.
func (s Scan) Collect() issuance.Issued {
	s.T.Helper()
	return Must(s.CollectWith(Must(s.Exchange(""))(s.T)))(s.T)
}
