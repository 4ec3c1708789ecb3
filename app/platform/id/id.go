// Package id has the identifiers of rows. All are UUIDs.
package id

import (
	"database/sql/driver"
	"strings"

	"github.com/google/uuid"
)

// Of is the id of one kind of row. The kind only keeps the compiler from mixing ids up.
type Of[Kind any] string

// The ids that more than one feature refers to.
type (
	Org        = Of[org]
	Profile    = Of[profile]
	Team       = Of[team]
	Person     = Of[person]
	Type       = Of[credentialType]
	Request    = Of[request]
	Grant      = Of[grant]
	Offer      = Of[offer]
	Invitation = Of[invitation]
	Batch      = Of[batch]
	File       = Of[file]
)

type (
	org            struct{}
	profile        struct{}
	team           struct{}
	person         struct{}
	credentialType struct{}
	request        struct{}
	grant          struct{}
	offer          struct{}
	invitation     struct{}
	batch          struct{}
	file           struct{}
)

// nothing is a UUID that no row has.
const nothing = "00000000-0000-0000-0000-000000000000"

// Value is the id as a query sends it. One that is empty or malformed goes as a UUID that no row has.
// So a lookup by any text that a client sent finds a row or finds none, and never fails on a cast.
func (v Of[Kind]) Value() (driver.Value, error) {
	if uuid.Validate(string(v)) != nil || strings.Contains(string(v), ":") { // Postgres does not take urn:uuid:
		return nothing, nil
	}
	return string(v), nil
}

// IsZero reports an empty id, which a nullzero column stores as NULL.
func (v Of[Kind]) IsZero() bool { return v == "" }

// New returns a time-ordered UUID, which keeps index writes together.
func New[T ~string]() T { return T(uuid.Must(uuid.NewV7()).String()) }

// Parse accepts a UUID in its usual 36 characters, in either case.
func Parse[T ~string](text string) (T, bool) {
	parsed, err := uuid.Parse(text)
	if err != nil || len(text) != 36 {
		return "", false
	}
	return T(parsed.String()), true
}

// Valid reports whether v is a UUID, and so safe to compare with a uuid column.
func Valid[T ~string](v T) bool {
	_, ok := Parse[T](string(v))
	return ok
}
