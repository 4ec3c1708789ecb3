// Package hid issues HID Mobile Access credentials through Origo Mobile Identities 2.2.
// The shapes of its requests are those of third-party clients, not of HID's own documents.
//
// An invitation is pending until it is redeemed on a phone, runs out or is withdrawn. Its state is learned by polling.
//
//	client.go      an organisation's settings, and signing in
//	user.go        creating or finding a user
//	invitation.go  inviting, polling and withdrawing
//	wire.go        their JSON
package hid
