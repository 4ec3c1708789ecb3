// Package fault holds the errors that people are meant to read. A fault keeps its message's key and arguments.
// Each interface puts those into words, and maps the Kind to its own status code. Any other error is a bug or
// an outage, and its text goes only to the log.
package fault

import (
	"database/sql"
	"errors"
	"time"

	"github.com/laurel-portal/laurel/app/platform/message"
)

// Kind says what went wrong, in terms that no single protocol owns.
type Kind string

const (
	KindInternal        Kind = "internal"
	KindInvalid         Kind = "invalid"
	KindUnauthenticated Kind = "unauthorized"
	KindForbidden       Kind = "forbidden"
	KindNotFound        Kind = "not_found"
	KindConflict        Kind = "conflict"
	KindTooLarge        Kind = "too_large"
	KindOverLimit       Kind = "over_limit"
	KindThrottled       Kind = "too_many_requests"
	KindUnavailable     Kind = "unavailable"
)

// Code tells apart faults of one kind, where a caller has to.
type Code string

// Error is a refusal whose message is safe to show.
type Error struct {
	Kind       Kind
	Code       Code
	Message    message.Message
	Fields     []FieldError
	RetryAfter time.Duration
}

// Error is the message in English.
func (e *Error) Error() string { return e.Message.String() }

// In is the message in a reader's language. So a fault can be an argument of another message.
func (e *Error) In(l *message.Language) string { return e.Message.In(l) }

// WithCode returns a copy of e that carries code.
func (e *Error) WithCode(code Code) *Error {
	coded := *e
	coded.Code = code
	return &coded
}

// New returns a fault with a message that has already been made, such as one with a plural.
func New(kind Kind, m message.Message) *Error { return &Error{Kind: kind, Message: m} }

func newError(kind Kind, key message.Key, args []any) *Error {
	return New(kind, message.New(key, args...))
}

// Invalid refuses input that no single field is to blame for.
func Invalid(key message.Key, args ...any) *Error { return newError(KindInvalid, key, args) }

// Unauthenticated refuses a caller whom we cannot identify.
func Unauthenticated(key message.Key, args ...any) *Error {
	return newError(KindUnauthenticated, key, args)
}

// Forbidden refuses a known caller.
func Forbidden(key message.Key, args ...any) *Error { return newError(KindForbidden, key, args) }

// NotFound reports a row that is missing or belongs to another organisation.
func NotFound(key message.Key, args ...any) *Error { return newError(KindNotFound, key, args) }

// IfMissing turns a query's "no rows" into a not-found fault, and returns any other error as it is.
func IfMissing(err error, key message.Key, args ...any) error {
	if errors.Is(err, sql.ErrNoRows) {
		return NotFound(key, args...)
	}
	return err
}

// Conflict refuses a change that the current state rules out.
func Conflict(key message.Key, args ...any) *Error { return newError(KindConflict, key, args) }

// TooLarge refuses input that is past a limit in bytes.
func TooLarge(key message.Key, args ...any) *Error { return newError(KindTooLarge, key, args) }

// OverLimit refuses input that is past any other limit: items, depth, pixels.
func OverLimit(key message.Key, args ...any) *Error { return newError(KindOverLimit, key, args) }

// Throttled asks the caller to come back after wait.
func Throttled(wait time.Duration, key message.Key, args ...any) *Error {
	e := newError(KindThrottled, key, args)
	e.RetryAfter = wait
	return e
}

// Unavailable says that something we depend on is away, and may be back after wait.
func Unavailable(wait time.Duration, key message.Key, args ...any) *Error {
	e := newError(KindUnavailable, key, args)
	e.RetryAfter = wait
	return e
}

// As returns the fault in err's chain, or nil.
func As(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

// Is reports whether err is a fault of the given kind.
func Is(err error, kind Kind) bool {
	e := As(err)
	return e != nil && e.Kind == kind
}

// HasCode reports whether err is a fault that carries code.
func HasCode(err error, code Code) bool {
	e := As(err)
	return e != nil && e.Code == code
}
