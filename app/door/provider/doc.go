// Package provider keeps each organisation's accounts with Apple, Google and HID, and makes their clients.
//
// Settings are checked before they are saved, and are stored sealed. An account cannot be replaced or removed
// while credentials depend on it, since no other account could end them.
//
//	service.go  the providers' names and addresses, events and wiring
//	setup.go    the stored account: loading, storing and removing it
//	save.go     checking each provider's settings
//	clients.go  each organisation's clients, cached until its settings change
//	expiry.go   warning admins that Apple's certificate is running out
package provider
