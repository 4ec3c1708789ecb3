package sso

import (
	"cmp"
	"context"
	"crypto/hmac"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

const flowPurpose secret.Purpose = "oidc-flow"

// ErrNoProvider refuses single sign-on where there is none.
var ErrNoProvider = fault.Conflict("This organisation has not set up single sign-on.")

// Account is someone as a provider vouches for them.
type Account struct {
	Issuer, Subject, Name string
	Email                 string          // empty unless it is surely theirs
	AboutEmail            message.Message // why it is, or is not

	// IDToken and UserInfo are all that it sent. The second is asked for only if the first does not settle the address.
	IDToken, UserInfo Claims
	UserInfoTrouble   message.Message
}

// Callback is what a browser brings back from the provider.
type Callback struct {
	State, Code string
	Refusal     Refusal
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

// Return exchanges the code that a flow came back with, and says who signed in.
func (s *Service) Return(ctx context.Context, p Provider, back Callback) (Account, error) {
	switch {
	case !p.Set():
		return Account{}, ErrNoProvider
	case back.Refusal.Code != "":
		return Account{}, s.Refused(p, back.Refusal)
	case back.Code == "":
		return Account{}, fault.Invalid("Signing in at %s was not completed. Try again.", p.Name)
	}
	tokens, err := s.exchange(ctx, p, back)
	if err != nil {
		return Account{}, err
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := s.verify(ctx, p, p.ClientID, raw)
	switch {
	case fault.As(err) != nil:
		return Account{}, err
	case err != nil:
		return Account{}, s.failed(p, message.New("The ID token's signature, issuer, audience or dates are wrong: %.200s.", strings.TrimPrefix(err.Error(), "oidc: ")))
	case !hmac.Equal([]byte(token.Nonce), []byte(s.derive("nonce", back.State))):
		return Account{}, s.failed(p, message.New("The ID token belongs to another sign-in."))
	case token.Subject == "" || len(token.Subject) > 255 || !fault.IsText(token.Subject):
		return Account{}, s.failed(p, message.New("The ID token names no subject."))
	}
	return s.describe(ctx, p, token, tokens.AccessToken)
}

func (s *Service) exchange(ctx context.Context, p Provider, back Callback) (*oauth2.Token, error) {
	config := s.config(p)
	if p.SealedSecret != nil {
		clientSecret, err := s.Master.Open(secretPurpose, p.SealedSecret)
		if err != nil {
			return nil, fmt.Errorf("unseal client secret: %w", err)
		}
		config.ClientSecret = string(clientSecret)
	}
	verifier := s.derive("verifier", back.State)
	tokens, err := config.Exchange(oidc.ClientContext(ctx, s.client), back.Code, oauth2.VerifierOption(verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		said := Refusal{Code: refused.ErrorCode, Description: refused.ErrorDescription}.words(config.ClientSecret, back.Code, verifier)
		return nil, s.failed(p, message.New("The token endpoint answered %d: “%s”", refused.Response.StatusCode, said))
	}
	if err != nil {
		return nil, s.failed(p, message.Join(message.New("The token endpoint gave no tokens."), trouble(err)))
	}
	return tokens, nil
}

// describe reads the name and address from the ID token, or from the userinfo endpoint where that leaves the address or its verification out.
func (s *Service) describe(ctx context.Context, p Provider, token *oidc.IDToken, accessToken string) (Account, error) {
	a := Account{Issuer: p.Issuer, Subject: token.Subject}
	if err := token.Claims(&a.IDToken); err != nil {
		return a, fmt.Errorf("read a verified ID token: %w", err)
	}
	if !a.IDToken.settleAddress() && p.Endpoints.UserInfo != "" {
		err := s.getJSON(ctx, p.Endpoints.UserInfo, http.Header{"Authorization": {"Bearer " + accessToken}}, &a.UserInfo)
		if err != nil {
			a.UserInfo, a.UserInfoTrouble = nil, trouble(err)
		}
	}
	about, name := a.IDToken, a.IDToken.text("name")
	if a.UserInfo.text("sub") == a.Subject {
		name = cmp.Or(name, a.UserInfo.text("name"))
		if a.UserInfo.text("email") != "" { // an address and its verification must come from one answer
			about = a.UserInfo
		}
	}
	a.Email, a.AboutEmail = p.vouch(about)
	var c fault.Check
	name = c.Line("name", "name", name, 200)
	if c.Err() == nil {
		a.Name = name
	}
	return a, nil
}
