// Package qualifications is the API for types, requests, grants, roles and workflows, at the root.
// It knows a person by their external id or did:key, and a type by its value.
//
//	qualifications.go  the routes, the shape of a refusal, and paging
//	types.go           credential types (app/grant)
//	requests.go        requests and decisions (app/review)
//	grants.go          direct grants, revocation and history (app/review, app/grant)
//	roles.go           issuers' scopes and requests for roles (app/account)
//	workflows.go       workflows and their steps (app/workflow)
package qualifications
