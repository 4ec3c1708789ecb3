// Package grant holds credential types and grants: who holds what, and whether it counts.
//
// A Type is a kind of qualification, and defines the claims that its credentials carry. A Grant is the fact that a
// person holds a type. Offers, wallet copies, passes and public pages all refer to a grant, and follow it.
// A person has at most one active or suspended grant of a type.
//
//	active ─┬─ its last day ends ─────────▶ expired ── Correct gives it a later one ──▶ active
//	        ├─ a newer grant is created ──▶ superseded
//	        └─ Suspend ───────────────────▶ suspended ── Reinstate, or its end date ──▶ active
//	any of these ── Revoke ───────────────▶ revoked ── Restore makes a new grant
//
// Only an active grant counts. Standing.Counts and CountsSQL say so, and every reader asks one of them. They apply the
// dates themselves, so the stored status may lag until SweepExpiry runs. The wallet copies of a superseded grant verify
// until their own date, so whatever is done to a grant is also done to the copies of those that it renewed.
//
//	service.go     the service, its events and its job
//	type.go        Type, its names in credentials, and the checks on an admin's input
//	types.go       listing, creating, editing and deleting types, and who may issue one
//	design.go      how a type is handed over: what comes first, its certificate and its mail
//	merge.go       the fields that its wording may have, such as {name}
//	uses.go        what refers to a type, and so keeps it from being deleted
//	definition.go  the claims that a type defines
//	claims.go      checking claim values against their definitions
//	claimtext.go   claim values as typed into forms, and as shown to people
//	grant.go       Grant, and loading it
//	facts.go       its dates, awarding body and number, and how a signed copy carries them
//	standing.go    whether it counts
//	create.go      making one
//	grants.go      reading grants for an actor
//	file.go        who may download one as a file, and under what name
//	list.go        listing and searching them
//	act.go         what the four acts below share: their rules and their locks
//	revoke.go      revoking
//	suspend.go     suspending and reinstating
//	correct.go     correcting
//	restore.go     restoring
//	news.go        the mail that tells a holder of each
//	expiry.go      the sweep that records expiry
//	reminder.go    the mail before a grant expires, and when it has
//	record.go      what many people hold, in brief
//	import.go      storing grants from another record, and withdrawing them
//	webhook.go     a grant as webhooks describe it
//	erase.go       erasing a person's grants
package grant
