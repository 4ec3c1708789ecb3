// Package fault holds the errors that people are meant to read. Each interface
// maps a Kind to its own status code; any other error is a bug or an outage,
// and its text goes only to the log.
package fault

import (
	"errors"
	"fmt"
	"time"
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
)

// Code tells apart faults of one kind, where a caller has to.
type Code string

// Error is a refusal whose message is safe to show.
type Error struct {
	Kind       Kind
	Code       Code
	Message    string
	Fields     []FieldError
	RetryAfter time.Duration
}

func (e *Error) Error() string { return e.Message }

// WithCode returns a copy of e that carries code.
func (e *Error) WithCode(code Code) *Error {
	coded := *e
	coded.Code = code
	return &coded
}

func newError(kind Kind, format string, args []any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// Invalid refuses input that no single field is to blame for.
func Invalid(format string, args ...any) *Error { return newError(KindInvalid, format, args) }

// Unauthenticated refuses a caller whom we cannot identify.
func Unauthenticated(format string, args ...any) *Error {
	return newError(KindUnauthenticated, format, args)
}

// Forbidden refuses a known caller.
func Forbidden(format string, args ...any) *Error { return newError(KindForbidden, format, args) }

// NotFound reports a row that is missing or belongs to another organisation.
func NotFound(format string, args ...any) *Error { return newError(KindNotFound, format, args) }

// Conflict refuses a change that the current state rules out.
func Conflict(format string, args ...any) *Error { return newError(KindConflict, format, args) }

// TooLarge refuses input that is past a limit in bytes.
func TooLarge(format string, args ...any) *Error { return newError(KindTooLarge, format, args) }

// OverLimit refuses input that is past any other limit: items, depth, pixels.
func OverLimit(format string, args ...any) *Error { return newError(KindOverLimit, format, args) }

// Throttled asks the caller to come back after wait.
func Throttled(wait time.Duration, format string, args ...any) *Error {
	e := newError(KindThrottled, format, args)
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
