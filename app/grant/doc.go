// Package grant holds credential types and grants: who holds what, and the one revocation that ends it.
//
// A Type is a kind of qualification, and defines the claims that its credentials carry. A Grant is the fact that a
// person holds a type. Offers, wallet copies, passes and public pages all refer to a grant, and end with it.
// A person has at most one active grant of a type.
//
//	active ─┬─ its last day ends ─────────▶ expired
//	        └─ a newer grant is created ──▶ superseded
//	any of the three ── Revoke ───────────▶ revoked
//
// Readers apply expiry themselves, so the stored status may lag until SweepExpiry runs. The wallet copies of a
// superseded grant verify until their own date, so revoking a grant also revokes the earlier ones that were superseded.
//
//	service.go     the service, its events and its job
//	type.go        Type, its names in credentials, and the checks on an admin's input
//	types.go       listing, creating, editing and deleting types, and who may issue one
//	uses.go        what refers to a type, and so keeps it from being deleted
//	definition.go  the claims that a type defines
//	claims.go      checking claim values against their definitions
//	claimtext.go   claim values as typed into forms, and as shown to people
//	grant.go       Grant, and loading and creating one
//	grants.go      reading and listing grants for an actor
//	revoke.go      revoking, and the mail that tells the holder
//	expiry.go      the sweep that records expiry and sends reminders
//	webhook.go     a grant as webhooks describe it
//	erase.go       erasing a person's grants
package grant
