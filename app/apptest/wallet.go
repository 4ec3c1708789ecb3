package apptest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/keyproof"
	"github.com/laurel-portal/laurel/app/format/sdjwt"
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

// CollectOwn has a holder put one of their grants into a new wallet.
func (w *World) CollectOwn(holder account.Actor, grantID id.Grant) Held {
	w.T.Helper()
	scan := w.ScanInvitation(Must(w.Invitations.ForHolder(w.Ctx, holder, grantID))(w.T).Token)
	return Held{Credential: scan.Collect().Credential, scan: scan}
}

// Held is a credential in a wallet.
type Held struct {
	Credential json.RawMessage
	scan       Scan
}

// Present answers an openid4vp:// request with an SD-JWT and all its claims.
func (h Held) Present(requestURI string) error {
	w, t := h.scan, h.scan.T
	t.Helper()
	token := secret.Token(path.Base(Must(url.Parse(requestURI))(t).Query().Get("request_uri")))
	var request struct {
		ClientID string `json:"client_id"`
		Nonce    string `json:"nonce"`
	}
	require.NoError(t, Must(jws.Parse(Must(w.Presentations.Request(w.Ctx, w.Issuer.Slug, token))(t)))(t).Decode(&request))
	compact := strings.Trim(string(h.Credential), `"`)
	hash := sha256.Sum256([]byte(compact))
	binding := Must(jws.Signer{Key: w.Key}.Sign(sdjwt.KeyBindingType, map[string]any{
		"aud": request.ClientID, "nonce": request.Nonce, "iat": w.Now().Unix(), "sd_hash": base64.RawURLEncoding.EncodeToString(hash[:]),
	}))(t)
	return w.Presentations.Answer(w.Ctx, w.Issuer.Slug, token, Must(json.Marshal(map[string][]string{dcql.CredentialID: {compact + binding}}))(t))
}
