// Package receipt keeps the signed record of a recipient's answer to an offer.
//
// A Decision is what the person decided: to accept or to reject. Its receipt is a VC 2.0 with two proofs, one by the
// issuer and one by the did:key that Laurel keeps for the person. An Event wraps a receipt for the webhook "credential".
// The wire, the URLs, the table and the messages of the API all call a receipt a decision.
//
//	the recipient answers ──▶ stored ── a webhook or a reader first needs it ──▶ signed
//
// Signing waits because a wallet may be waiting for the answer's transaction. A receipt is signed once, and the same
// bytes are given out from then on. It has an entry in a status list, which is revoked when its grant is revoked,
// suspended or corrected.
// That of a rejection is revoked from the start.
//
//	service.go         the service: storing, reading and erasing receipts
//	issue.go           signing a stored receipt when it is first needed
//	document.go        the credential and its two proofs
//	item.go            the data items, with their types and hashes
//	event.go           the webhook's payload
//	verify.go          verifying a receipt, or the event around it
//	context-v1.jsonld  the JSON-LD context, which never changes
package receipt
