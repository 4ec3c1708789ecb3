package sso

import (
	"context"
	"crypto/hmac"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"golang.org/x/oauth2"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

const flowPurpose secret.Purpose = "oidc-flow"

// algorithms are those that a provider may sign with. None is symmetric, so a client secret can forge nothing.
var algorithms = []jose.SignatureAlgorithm{jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA}

// ErrNoProvider refuses single sign-on where there is none.
var ErrNoProvider = fault.Conflict("This organisation has not set up single sign-on.")

// Account is someone as a provider vouches for them.
type Account struct {
	Issuer, Subject, Name string
	Email                 string // empty unless the provider has verified it
}

// derive gives a flow its nonce and its PKCE verifier, which so need no row.
func (s *Service) derive(what, state string) string {
	return base64.RawURLEncoding.EncodeToString(s.Master.MAC(flowPurpose, []byte(what+"\x00"+state)))
}

func (s *Service) config(p Provider) *oauth2.Config {
	return &oauth2.Config{
		ClientID: p.ClientID, RedirectURL: s.Site.URL(address.SSOCallback), Scopes: []string{oidc.ScopeOpenID, "email", "profile"},
		Endpoint: oauth2.Endpoint{AuthURL: p.Endpoints.Authorization, TokenURL: p.Endpoints.Token},
	}
}

// Depart is the provider's address for a code flow. The state must be unguessable, and checked on the way back.
func (s *Service) Depart(p Provider, state string) string {
	return s.config(p).AuthCodeURL(state, oidc.Nonce(s.derive("nonce", state)), oauth2.S256ChallengeOption(s.derive("verifier", state)))
}

func (s *Service) verify(ctx context.Context, p Provider, audience, token string) (*oidc.IDToken, error) {
	keys, known := s.keySets.Load(p.Endpoints.Keys)
	if !known {
		keys, _ = s.keySets.LoadOrStore(p.Endpoints.Keys, oidc.NewRemoteKeySet(oidc.ClientContext(context.Background(), s.client), p.Endpoints.Keys))
	}
	return oidc.NewVerifier(p.Issuer, keys.(*oidc.RemoteKeySet), &oidc.Config{
		ClientID: audience, Now: s.Now, SupportedSigningAlgs: slice.Map(algorithms, func(a jose.SignatureAlgorithm) string { return string(a) }),
	}).Verify(ctx, token)
}

// Return exchanges the code that a flow came back with, and says who signed in.
func (s *Service) Return(ctx context.Context, p Provider, state, code string) (Account, error) {
	if !p.Set() {
		return Account{}, ErrNoProvider
	}
	if code == "" {
		return Account{}, fault.Invalid("Signing in at %s was not completed. Try again.", p.Name)
	}
	config := s.config(p)
	if p.SealedSecret != nil {
		clientSecret, err := s.Master.Open(secretPurpose, p.SealedSecret)
		if err != nil {
			return Account{}, fmt.Errorf("unseal client secret: %w", err)
		}
		config.ClientSecret = string(clientSecret)
	}
	ctx = oidc.ClientContext(ctx, s.client)
	tokens, err := config.Exchange(ctx, code, oauth2.VerifierOption(s.derive("verifier", state)))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok { // its text may quote the code or the secret
		return Account{}, s.refuse(p, fault.Invalid(codeRefused, p.Name, refused.Response.StatusCode, refused.ErrorCode))
	}
	if err != nil {
		return Account{}, s.refuse(p, fault.Invalid(unreachable, p.Name))
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := s.verify(ctx, p, p.ClientID, raw)
	switch {
	case err != nil:
		return Account{}, s.refuse(p, fault.Invalid(badIDToken, p.Name))
	case !hmac.Equal([]byte(token.Nonce), []byte(s.derive("nonce", state))):
		return Account{}, s.refuse(p, fault.Invalid(wrongNonce, p.Name))
	case token.Subject == "" || len(token.Subject) > 255 || !fault.IsText(token.Subject):
		return Account{}, s.refuse(p, fault.Invalid(noSubject, p.Name))
	}
	return s.describe(ctx, p, token, tokens), nil
}

// Why a sign-in was refused. Each takes the provider's name first.
const (
	codeRefused message.Key = "%s could not confirm who you are: the token endpoint answered %d %.40q. Try again, or ask an admin to check the single sign-on settings."
	unreachable message.Key = "%s could not confirm who you are: the token endpoint could not be reached or read. Try again, or ask an admin to check the single sign-on settings."
	badIDToken  message.Key = "%s could not confirm who you are: the ID token's signature, issuer, audience or dates are wrong. Try again, or ask an admin to check the single sign-on settings."
	wrongNonce  message.Key = "%s could not confirm who you are: the ID token belongs to another sign-in. Try again, or ask an admin to check the single sign-on settings."
	noSubject   message.Key = "%s could not confirm who you are: the ID token names no subject. Try again, or ask an admin to check the single sign-on settings."
)

// refuse also logs the refusal, since it is usually an admin who has to mend its cause.
func (s *Service) refuse(p Provider, refusal *fault.Error) error {
	s.Log.Warn("single sign-on failed", "organisation", p.Org, "reason", refusal.Error())
	return refusal
}

type profile struct {
	Name     string          `json:"name"`
	Email    string          `json:"email"`
	Verified json.RawMessage `json:"email_verified"` // some providers send the text "true"
}

// describe reads the name and address from the ID token, or from the userinfo endpoint where that leaves the address or its verification out.
func (s *Service) describe(ctx context.Context, p Provider, token *oidc.IDToken, tokens *oauth2.Token) Account {
	var claims profile
	_ = token.Claims(&claims) // a claim of the wrong type counts as missing
	if (claims.Email == "" || claims.Verified == nil) && p.Endpoints.UserInfo != "" {
		provider := (&oidc.ProviderConfig{IssuerURL: p.Issuer, UserInfoURL: p.Endpoints.UserInfo}).NewProvider(ctx)
		info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(tokens))
		if err == nil && info.Subject == token.Subject {
			claims = profile{Name: claims.Name} // an address and its verification must come from one answer
			_ = info.Claims(&claims)            // as above
		}
	}
	a := Account{Issuer: p.Issuer, Subject: token.Subject}
	if strings.Trim(string(claims.Verified), `"`) == "true" && fault.IsEmail(claims.Email) {
		a.Email = claims.Email
	}
	var c fault.Check
	name := c.Line("name", "name", claims.Name, 200)
	if c.Err() == nil {
		a.Name = name
	}
	return a
}
