package main

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const preAuthorized = "urn:ietf:params:oauth:grant-type:pre-authorized_code"

var b64 = base64.RawURLEncoding.EncodeToString

// endpoints are what a wallet needs of the issuer's two metadata documents.
type endpoints struct {
	Token      string `json:"token_endpoint"`
	Nonce      string `json:"nonce_endpoint"`
	Credential string `json:"credential_endpoint"`
}

func discover(ctx context.Context, c *client) (e endpoints, err error) {
	for _, name := range []string{"openid-credential-issuer", "oauth-authorization-server"} {
		err = errors.Join(err, c.call(ctx, http.MethodGet, "/.well-known/"+name+"/o/"+slug, nil, &e))
	}
	return e, err
}

// collect is one whole issuance: offer, token, nonce and credential.
func (e endpoints) collect(ctx context.Context, wallet client, offerURI string) error {
	uri, err := url.Parse(offerURI)
	if err != nil {
		return err
	}
	var got struct {
		Issuer         string   `json:"credential_issuer"`
		Configurations []string `json:"credential_configuration_ids"`
		Grants         map[string]struct {
			Code string `json:"pre-authorized_code"`
		}
		Token       string `json:"access_token"`
		Nonce       string `json:"c_nonce"`
		Credentials []struct{ Credential string }
	}
	if err := wallet.call(ctx, http.MethodGet, uri.Query().Get("credential_offer_uri"), nil, &got); err != nil {
		return err
	}
	form := url.Values{"grant_type": {preAuthorized}, "pre-authorized_code": {got.Grants[preAuthorized].Code}}
	if err := wallet.call(ctx, http.MethodPost, e.Token, form, &got); err != nil {
		return err
	}
	if err := wallet.call(ctx, http.MethodPost, e.Nonce, nil, &got); err != nil {
		return err
	}
	proof, err := keyProof(got.Issuer, got.Nonce)
	if err != nil {
		return err
	}
	wallet.token = got.Token
	request := object{"credential_configuration_id": got.Configurations[0], "proofs": object{"jwt": []string{proof}}}
	if err := wallet.call(ctx, http.MethodPost, e.Credential, request, &got); err != nil {
		return err
	}
	if len(got.Credentials) != 1 || strings.Count(got.Credentials[0].Credential, "~") != 8 {
		return errors.New("the answer holds no credential that discloses five claims, a name and a day obtained")
	}
	return nil
}

// keyProof proves a new key.
func keyProof(issuer, nonce string) (string, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return "", err
	}
	point, err := key.PublicKey.Bytes()
	if err != nil {
		return "", err
	}
	encode := func(v object) string {
		data, _ := json.Marshal(v) // strings and numbers cannot fail
		return b64(data)
	}
	jwk := object{"kty": "EC", "crv": "P-256", "x": b64(point[1:33]), "y": b64(point[33:])}
	input := encode(object{"alg": "ES256", "typ": "openid4vci-proof+jwt", "jwk": jwk}) + "." +
		encode(object{"aud": issuer, "iat": time.Now().Unix(), "nonce": nonce})
	digest := sha256.Sum256([]byte(input))
	r, s, err := ecdsa.Sign(rand.Reader, key, digest[:])
	if err != nil {
		return "", err
	}
	return input + "." + b64(append(r.FillBytes(make([]byte, 32)), s.FillBytes(make([]byte, 32))...)), nil
}
