// Package issuance takes an offer into a wallet, by OpenID4VCI's pre-authorized code flow.
//
// An attempt is one run of that flow, behind one QR code. Its Step says how far the wallet has come:
//
//	Begin          ReadOffer         Exchange             Collect         Notify
//	Created ─────> OfferRead ──────> TokenCreated ──────> Issued ───────> Accepted, Deleted or StoreFailed
//	                  └> TokenRequested    └> CredentialRequested
//	                     (transaction code)   (new nonce needed)
//
// Any other refusal leaves it at StepError. A refusal spends nothing, so the wallet may try again. An attempt ends
// when any attempt of its offer has collected, or when its invitation or address is withdrawn.
//
// An attempt has one random token, the last segment of its offer URI. The code and the access token are that token
// under a MAC, and nonces are MACs too. So the database holds none of them: it records only that each was spent.
//
//	service.go  events, error codes, lifetimes and the clean-up job
//	issuer.go   editions of the protocol, and the signed codes, tokens and nonces
//	attempt.go  starting, finding and ending attempts
//	visit.go    reading a wallet's attempt with its offer, and recording its failures
//	token.go    the offer and token steps
//	collect.go  the credential step
//	sign.go     what a copy says
//	copy.go     the signed copies of a grant
//	notify.go   what a wallet reports afterwards
package issuance
