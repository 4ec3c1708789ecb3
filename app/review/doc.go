// Package review is how a grant comes about by an issuer's decision: a request and its review, or a
// direct grant. Either makes the grant, an offer for it and an invitation in one transaction.
//
//	pending --> approved   a grant of the type was made for the person, by whatever route
//	pending --> denied     by an issuer, or by erasing the person
//
// A person has at most one pending request for a type, and may ask again after a denial.
// Asking, deciding and granting all lock the person first.
//
//	service.go    events, wiring, and approving the request that a new grant answers
//	request.go    the request, and loading it
//	catalogue.go  what a person may ask for
//	ask.go        making a request, and telling its reviewers
//	evidence.go   the files attached to one
//	queue.go      listing and reading requests
//	decide.go     approving and denying, singly or in bulk
//	grant.go      making the grant, with or without a request
//	webhook.go    what webhooks say
//	erase.go      erasing a person's requests
package review
