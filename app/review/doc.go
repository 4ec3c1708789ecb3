// Package review is how a grant comes about by an issuer's decision: a request and its review, or a
// direct grant. Either makes the grant, an offer for it and an invitation in one transaction.
//
//	pending --> approved   a grant of the type was made for the person, by whatever route
//	pending --> denied     by an issuer, by its maker (Withdrawn), or by erasing the person
//
// While it is pending an issuer can ask for more, and it is then Waiting until its maker edits it. A holder's request
// that Corrects a grant goes the same way, and approving it makes the correction.
//
// A person has at most one pending request for a type, and may ask again after a denial.
// Asking, editing, deciding and granting all lock the person first.
//
//	service.go       events, wiring, and approving the request that a new grant answers
//	request.go       the request, and loading it
//	catalogue.go     what a person may ask for
//	ask.go           making a request, and telling its reviewers
//	evidence.go      the files attached to one
//	conversation.go  asking for more, editing and withdrawing
//	queue.go         listing and reading requests
//	decide.go        approving and denying
//	correction.go    keeping a request for a correction in step with its grant
//	many.go          deciding several at once
//	grant.go         making the grant, with or without a request
//	webhook.go       what webhooks say
//	erase.go         erasing a person's requests
package review
