// Package offer holds the credentials that wait for their recipients.
//
// An Offer has everything that a credential will say. Accepting it, on a page or with a wallet, creates the person if
// need be, and the grant. An offer that was made for a grant (ForGrant) is only that grant's way into a wallet.
//
//	ready_to_claim ─┬─ Accept ───▶ claimed
//	                └─ Decline ──▶ declined
//	ready_to_claim, claimed ── its date passes, or its grant ends before a wallet has it ──▶ expired
//	any of these ── Revoke, or its grant is revoked ───────────────────────────────────────▶ revoked
//
// Claimed means accepted. CollectedAt says whether a wallet has the credential. Readers apply expiry themselves,
// so the stored status may lag. Only an offer that was never claimed can be readdressed or deleted.
//
// Rows are locked in one order throughout Laurel: person, offer, wallet attempt, invitation.
//
//	service.go     the service and its events
//	offer.go       Offer, and loading and locking one
//	summary.go     the few columns that a wallet's steps need
//	rules.go       who may do what to an offer as it stands
//	many.go        loading and locking several, all of which must pass a rule
//	create.go      checking the offers that staff ask for
//	expiry.go      reading an expiration date, and working one out from the facts
//	insert.go      storing offers, also the one for a grant
//	decide.go      the recipient's answer: accepting and declining
//	recipient.go   who is behind an address
//	bar.go         the suspensions and revocations that stand against them
//	change.go      readdressing, restricting and deleting
//	revoke.go      revoking, and the mail that tells the recipient
//	txcode.go      the transaction code, and its lock after wrong guesses
//	follow.go      what happens to offers when grants, people and mail change
//	list.go        listing offers, and one offer's activity
//	columns.go     what the list can be filtered and sorted by
//	search.go      the history of searches
//	collection.go  named groups of offers
//	image.go       images that claims, types and profiles refer to
//	erase.go       erasing a person's offers
package offer
