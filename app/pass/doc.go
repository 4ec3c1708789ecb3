// Package pass holds what the clients of Apple, Google and HID share: errors that say whether to try again,
// the HTTP exchange, and access tokens. Nothing in it or beneath it touches a database; package door does that.
//
// No client has a default address. Each takes its base URLs from the caller, and names
// the live ones as constants, so that a test cannot reach a real service by omission.
//
//	error.go    a failed call, in words that are safe to log and to show
//	call.go     one HTTP exchange, and why it failed
//	session.go  calls with a cached OAuth access token
//	key.go      reading a private key
//	colour.go   reading a pass's colour
//	apple/      signing passes, and pushing changes to phones
//	google/     passes in Google Wallet, and its callbacks
//	hid/        HID Mobile Access invitations
//	passtest/   strict fakes of all three, for tests
package pass
