package ssotest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/sso"
)

// Claims are those of a token, by name.
type Claims map[string]any

// Scripted is a fake provider on loopback that says what a test tells it to, as the hosted providers' documents say that they do.
// It checks neither the client nor PKCE: Provider does that.
type Scripted struct {
	URL   string
	world *apptest.World

	mu      sync.Mutex
	script  Script
	keys    []jose.JSONWebKey // the last one signs
	made    int
	fetches int
}

// Script is how a Scripted provider behaves.
type Script struct {
	Issuer     string // what it calls itself
	IDToken    Claims // beside the standard claims
	UserInfo   Claims // with none, that endpoint fails
	Refusal    sso.Refusal
	TokenError sso.Refusal
	KeysAway   bool
}

const scriptedClient = "sample-client"

// StartScripted runs one until the test ends.
func StartScripted(w *apptest.World) *Scripted {
	p := &Scripted{world: w}
	server := httptest.NewServer(http.HandlerFunc(p.serve))
	w.T.Cleanup(server.Close)
	p.URL, p.script.Issuer = server.URL, server.URL
	p.Rotate()
	return p
}

// Input is what an admin would enter for it.
func (p *Scripted) Input() sso.ProviderInput {
	return sso.ProviderInput{Name: "Sample ID", Issuer: p.URL, ClientID: scriptedClient, Secret: "sample/client+secret"}
}

// Edit changes its script.
func (p *Scripted) Edit(edit func(*Script)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	edit(&p.script)
}

// Rotate withdraws its key, and signs with a new one.
func (p *Scripted) Rotate() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.made++
	p.keys = []jose.JSONWebKey{{Key: apptest.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(p.world.T), KeyID: fmt.Sprint("key-", p.made)}}
}

// Fetches counts the requests for its keys.
func (p *Scripted) Fetches() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.fetches
}

// Token signs a JWT that lasts a day.
func (p *Scripted) Token(audience string, claims Claims) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sign(audience, claims)
}

func (p *Scripted) sign(audience string, claims Claims) string {
	t, now := p.world.T, p.world.Now()
	all := map[string]any{"iss": p.script.Issuer, "aud": audience, "iat": now.Unix(), "exp": now.Add(24 * time.Hour).Unix()}
	maps.Copy(all, claims)
	signer := apptest.Must(jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: p.keys[len(p.keys)-1]}, nil))(t)
	return apptest.Must(jwt.Signed(signer).Claims(all).Serialize())(t)
}

// Visit returns where it sends a browser back to. Its code is the nonce, so it need remember nothing.
func (p *Scripted) Visit(address string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	asked := apptest.Must(url.Parse(address))(p.world.T).Query()
	answer := url.Values{"state": {asked.Get("state")}, "code": {asked.Get("nonce")}}
	if r := p.script.Refusal; r.Code != "" {
		answer = url.Values{"state": {asked.Get("state")}, "error": {r.Code}, "error_description": {r.Description}}
	}
	return asked.Get("redirect_uri") + "?" + answer.Encode()
}

func (p *Scripted) serve(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	status, body := p.answer(r)
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a client that has gone fails its own test
}

func (p *Scripted) answer(r *http.Request) (status int, body Claims) {
	s := p.script
	switch r.URL.Path {
	case "/.well-known/openid-configuration":
		return http.StatusOK, Claims{
			"issuer": s.Issuer, "authorization_endpoint": p.URL + "/authorize", "token_endpoint": p.URL + "/token",
			"userinfo_endpoint": p.URL + "/userinfo", "jwks_uri": p.URL + "/keys",
		}
	case "/keys":
		p.fetches++
		if s.KeysAway {
			return http.StatusBadGateway, nil
		}
		return http.StatusOK, Claims{"keys": []any{Claims{"kty": "of-the-future"}, p.keys[0].Public()}}
	case "/token":
		if s.TokenError.Code != "" {
			return http.StatusUnauthorized, Claims{"error": s.TokenError.Code, "error_description": s.TokenError.Description}
		}
		claims := Claims{"nonce": r.FormValue("code")}
		maps.Copy(claims, s.IDToken)
		return http.StatusOK, Claims{"access_token": "sample", "token_type": "Bearer", "id_token": p.sign(scriptedClient, claims)}
	case "/userinfo":
		if s.UserInfo != nil {
			return http.StatusOK, s.UserInfo
		}
	}
	return http.StatusNotFound, nil
}
