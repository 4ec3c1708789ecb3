// Package address has the address of every page, so that a route, its links, its forms and its mail cannot drift apart.
//
// A fixed address is a string constant. One with a parameter is a Pattern, which gives both its route and its links:
//
//	route.Get(address.OfferEmail.Route(), ...)  // /manage/offers/:offer_id/email
//	address.OfferEmail.For(offer.ID)            // /manage/offers/0199…/email
//
// A parameter whose type belongs to a feature is a plain string here, since features import this package.
// The APIs keep their own paths. Tests spell addresses out, which is what stops one from changing unnoticed.
//
//	pattern.go  Pattern, and how it is filled in
//	public.go   pages that need no sign-in
//	holder.go   /my and /tasks
//	review.go   /review: requests, credentials and checks
//	issue.go    offers, invitations and batches
//	manage.go   people, types, doors and settings
package address
