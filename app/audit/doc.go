// Package audit reads the event trail on someone's behalf: timelines, the audit page and its export.
// It writes nothing. Admins and auditors see every event, and an issuer those about the types in their scopes.
//
//	audit.go   the organisation's trail, and the timelines of a person and of a grant
//	export.go  the trail as CSV
package audit
