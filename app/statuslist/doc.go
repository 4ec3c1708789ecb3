// Package statuslist gives each signed copy of a grant its place in a status list, and serves the lists.
//
// A slot is reserved, then bound to a grant in the transaction that stores the copy, and then follows that grant.
// Suspended can be undone, and revoked is final. A slot that was reserved and never bound reads as valid and is never given out again.
// Each change raises its list's version, by which every process knows that its signed list is out of date.
//
//	slot.go    reserving and binding slots
//	change.go  revoking, suspending and reinstating them
//	list.go    signing and caching a list, and reading one entry
package statuslist
