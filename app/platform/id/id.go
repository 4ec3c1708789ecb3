// Package id names the identifiers that more than one feature refers to. All are UUIDs.
package id

import "github.com/google/uuid"

type (
	Org        string
	Profile    string
	Person     string
	Type       string
	Request    string
	Grant      string
	Offer      string
	Invitation string
	Batch      string
	File       string
)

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
