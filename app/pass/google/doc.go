// Package google keeps passes in Google Wallet and verifies its callbacks.
//
//	client.go    an issuer's settings, and signing in
//	object.go    classes, passes and the link that saves one
//	wire.go      their JSON
//	callback.go  verifying the message that a pass was saved or deleted
//	verifier.go  Google's root keys, cached
package google
