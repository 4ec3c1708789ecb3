//go:build linux

package faults

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"errors"
	"net/url"
	"time"

	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

const (
	issuer      = site + "/o/north"
	codeGrant   = "urn:ietf:params:oauth:grant-type:pre-authorized_code"
	invitations = "/api/invitation/v1/invitations"
	offers      = "/api/v1/credential-offers"
)

var errUsed = errors.New("the invitation has been used")

// invite has an invitation mailed, and returns its token.
func (p *process) invite(email string) (string, error) {
	a := p.api("POST", invitations, object{
		"action": "credential.issuance", "scope": "credential.type", "targetId": "first_aid", "ttlSeconds": 3600,
		"recipient": object{"primary": object{"channel": "email", "address": email}}, "channelPreferences": []object{{"channel": "email"}},
	})
	return a.at("created", "minted", "token"), a.want(200)
}

// createOffers asks for offers of first_aid.
func (p *process) createOffers(items string) answer {
	return p.api("POST", offers, `{"correlationId":"north","organisationProfileId":"`+p.profile+`","credentialOffers":[`+items+`]}`)
}

// wallet sends each step of a claim to the process that next gives it.
type wallet struct{ next func() *process }

func (p *process) wallet() wallet { return wallet{func() *process { return p }} }

// open follows an invitation as far as its code.
func (w wallet) open(token string) (code string, err error) {
	a := w.next().post("/api/invitation/v1/redeem", object{"token": token, "redemptionBaseUrl": site})
	if err := a.want(200); err != nil {
		return "", err
	} else if a.at("type") == "ERROR" {
		return "", errUsed
	}
	return w.scan(a.at("credentialOfferUrl"))
}

func (w wallet) scan(uri string) (code string, err error) {
	parsed, err := url.Parse(uri)
	if err != nil {
		return "", err
	}
	a := w.next().get(parsed.Query().Get("credential_offer_uri"))
	return a.at("grants", codeGrant, "pre-authorized_code"), a.want(200)
}

func (p *process) exchange(code, txCode string) answer {
	return p.form(issuer+"/token", url.Values{"grant_type": {codeGrant}, "pre-authorized_code": {code}, "tx_code": {txCode}})
}

func (p *process) nonce() answer { return p.post(issuer+"/nonce", nil) }

func (p *process) collect(access, nonce answer) answer {
	key := apptest.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(p.t)
	claims := jwt.Claims{Audience: jwt.Audience{issuer}, IssuedAt: jwt.NewNumericDate(time.Now())}
	proof := apptest.KeyProof(p.t, key, claims, secret.Token(nonce.at("c_nonce")))
	return p.post(issuer+"/credential", object{"credential_configuration_id": "first_aid", "proofs": object{"jwt": []string{proof}}}, bearer(access.at("access_token"))...)
}

// claim takes an invitation all the way to a credential.
func (w wallet) claim(token string) (credential string, err error) {
	code, err := w.open(token)
	if err != nil {
		return "", err
	}
	access := w.next().exchange(code, "")
	if err := access.want(200); err != nil {
		return "", err
	}
	nonce := w.next().nonce()
	if err := nonce.want(200); err != nil {
		return "", err
	}
	a := w.next().collect(access, nonce)
	return a.at("credentials", 0, "credential"), a.want(200)
}

func (p *process) verdict(credential string) string {
	return p.expect(200, p.api("POST", "/api/v1/verify", object{"credential": credential})).at("verdict")
}
