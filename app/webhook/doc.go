// Package webhook tells other systems what happens. A delivery is stored with its job in the transaction
// that calls for it, and is then sent at least once, always under the same id.
//
// An Endpoint is an address that asked for some kinds of event. A Delivery is one event for one endpoint,
// and an Attempt is one HTTP call.
//
//	pending ─┬─ a 2xx answer ───────────────▶ delivered
//	         ├─ the last of Waits fails ────▶ failed
//	         └─ the endpoint is paused ─────▶ held ── it is resumed ──▶ pending
//
// An admin can send a delivery again, which starts a new round of attempts. An endpoint is paused by an admin, by
// answering 410, or by taking nothing for three days. A test is tried once. An invitation's link is tried
// five times and is never held, so that another channel can carry it.
//
//	service.go   the service, its events, and the sweep of old deliveries
//	kind.go      the kinds of event
//	endpoint.go  adding, editing and deleting endpoints, and rotating their keys
//	pause.go     pausing and resuming, and the mail to admins
//	publish.go   queueing an event for each endpoint that wants it
//	link.go      deliveries that carry an invitation's link
//	access.go    notices in the access style, and their acknowledgement
//	person.go    how a payload names someone
//	deliver.go   the job that makes an attempt and schedules the next
//	limit.go     the limit on concurrent calls to one endpoint
//	call.go      the HTTP call, and what the log keeps of it
//	problem.go   the stored reasons for a failed call, and their words
//	style.go     keys, signatures and encryption
//	log.go       reading the log, tests, and sending again
//	local.go     a receiver inside the process, for the demo
//	erase.go     erasing the deliveries about a person
package webhook
