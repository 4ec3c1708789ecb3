package pass

import (
	"errors"
	"fmt"
	"time"
)

// Error is a failed call to a provider. Its text is safe to log and to show to admins:
// it never holds a URL, a request or a response body, any of which may carry a secret.
type Error struct {
	Provider   string // "Google Wallet"
	Action     string // "create the pass"
	Status     int    // 0 if there was no answer
	Code       string // the provider's own name for the failure, if it gave one
	Cause      string
	Retry      bool          // the same call may succeed later, with nothing changed
	RetryAfter time.Duration // how long the provider asked us to wait, or 0
}

func (e *Error) Error() string {
	text := fmt.Sprintf("%s could not %s: %s", e.Provider, e.Action, e.Cause)
	switch {
	case e.Code != "":
		return fmt.Sprintf("%s (HTTP %d, %s).", text, e.Status, e.Code)
	case e.Status != 0:
		return fmt.Sprintf("%s (HTTP %d).", text, e.Status)
	}
	return text + "."
}

// As returns the provider error in err's chain, or nil.
func As(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

// Retryable reports whether err may pass by itself. Other errors last until someone changes a setting.
func Retryable(err error) bool {
	e := As(err)
	return e != nil && e.Retry
}

// HasStatus reports whether err is a provider's answer with that HTTP status.
func HasStatus(err error, status int) bool {
	e := As(err)
	return e != nil && e.Status == status
}
