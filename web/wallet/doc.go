// Package wallet speaks to wallets and verifiers: OpenID4VCI in three editions, OpenID4VP, DID documents and status lists.
// It holds the wire shapes only. The rules are in app/issuance and app/presentation.
//
//	wallet.go         the routes of each edition, and OAuth's errors
//	metadata.go       the issuer's and the authorisation server's metadata
//	configuration.go  how one type is described to wallets
//	flow.go           the offer, token, nonce and notification endpoints
//	credential.go     the credential endpoint
//	documents.go      the DID document, status lists and type metadata
//	verifier.go       OpenID4VP's request and response
//	passes/           what Apple and Google call
package wallet
