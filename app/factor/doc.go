// Package factor holds second factors: passkeys, an authenticator app, and recovery codes for when those are lost.
//
// Someone who has a passkey or an authenticator must give one after any other way of signing in. Until they do, their
// session is pending (see package account). A passkey also signs in by itself. Every change needs a recent sign-in,
// and is mailed to the person. Recovery codes are made with the first factor, and go with the last.
//
// Nothing is stored while a factor is being added or asked for: the form carries a sealed Ticket.
//
//	service.go        events, wiring, and listing what someone has
//	change.go         what every change does, and an admin's reset
//	ticket.go         the sealed state of a form
//	authenticator.go  adding and removing an authenticator, and checking its codes
//	recovery.go       making and spending recovery codes
//	passkey.go        adding and removing passkeys
//	assertion.go      checking a passkey's answer
//	signin.go         finishing a pending sign-in, and signing in by passkey
//	factortest/       an authenticator app and a passkey in software, for tests
package factor
