// Package ssotest runs a real OpenID Connect server, mockoidc, on loopback.
package ssotest

import (
	"net/http"
	"strings"
	"testing"

	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/sso"
)

// Provider is the server. It signs in whoever was last named to Visit, without asking.
type Provider struct {
	*mockoidc.MockOIDC
	t testing.TB
}

// Start runs a provider until the test ends.
func Start(t testing.TB) Provider {
	t.Helper()
	server, err := mockoidc.Run()
	require.NoError(t, err)
	t.Cleanup(func() { _ = server.Shutdown() })
	return Provider{server, t}
}

// Input is what an admin would enter for it.
func (p Provider) Input() sso.ProviderInput {
	return sso.ProviderInput{Name: "Sample ID", Issuer: p.Issuer(), ClientID: p.ClientID, Secret: p.ClientSecret}
}

// User has a verified address.
func User(subject, email string) *mockoidc.MockUser {
	return &mockoidc.MockUser{Subject: subject, Email: email, EmailVerified: true}
}

// Visit signs a user in at the provider's address, and returns where it sends the browser back to.
func (p Provider) Visit(address string, user mockoidc.User) string {
	p.t.Helper()
	require.True(p.t, strings.HasPrefix(address, p.AuthorizationEndpoint()), address)
	p.QueueUser(user)
	client := http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	answer, err := client.Get(address)
	require.NoError(p.t, err)
	defer answer.Body.Close()
	require.Equal(p.t, http.StatusFound, answer.StatusCode)
	return answer.Header.Get("Location")
}
