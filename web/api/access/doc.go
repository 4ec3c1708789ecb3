// Package access is the API for people, their PINs, cards and passes, and the door check, under /api/3.
// The rules are in app/door. It takes only tokens with a scope, and knows people and kinds by their numbers.
//
//	access.go       the routes, the shape of a refusal, and paging
//	kinds.go        kinds of credential, which this API calls types, and the door check
//	people.go       people
//	credentials.go  their credentials
package access
