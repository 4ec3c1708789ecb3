// Package sso connects an organisation to its OpenID Connect provider, which signs its people in,
// issues bearer tokens for them and checks who a recipient is.
//
// A person is known by (issuer, subject). Their first sign-in links that pair to the person whose address the provider
// vouches for; after that the address no longer matters, until an admin unlinks them.
// A code flow needs no row: its nonce and its PKCE verifier are derived from its state with the master key.
//
//	service.go   events and wiring
//	provider.go  saving and removing the provider, and reading its discovery document
//	flow.go      the code flow: where to send a browser, and who came back
//	vouch.go     whether an address is surely that person's
//	keys.go      the provider's signing keys, and verifying a token
//	trouble.go   saying why a call to the provider failed
//	signin.go    signing in, linking and unlinking
//	trial.go     an admin's test sign-in
//	staffrule.go requiring it, or a second factor, of staff
//	bearer.go    the provider's JWTs as API tokens
//	origins.go   the other sites that may serve the invite page
//	ssotest/     a real provider on loopback, for tests
package sso
