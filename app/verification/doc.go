// Package verification lets a third party check a credential: one that they were handed, or a holder's public page.
// Keys and status come from our own database, so checking never calls the network.
//
// A Verdict has one Check for each of signature, issuer, dates and status. If the signature or the issuer fails,
// the rest are skipped. A bad credential is a verdict, not an error.
//
// A public page is on while its row exists. Turning it on again gives it a new link.
//
//	service.go  the service, its events, and the status of a genuine credential
//	verify.go   verifying a credential, a badge or a receipt
//	judge.go    the verdict on one whose signature is good
//	verdict.go  Verdict and its checks
//	issuer.go   reading which issuer a credential names, before anything is trusted
//	page.go     a holder's public page: turning it on and off, and opening it
package verification
