// Package keyring keeps each organisation's signing keys, sealed, and publishes them as its did:web.
//
// An organisation has one current key for each Algorithm. Rotating retires both and makes new ones.
// A retired key signs nothing more, but stays in the DID document, so that what it signed still verifies.
//
//	keyring.go  making, rotating and publishing keys
//	current.go  reading the current keys in one round trip with other statements
package keyring
