package route

import (
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/db"
)

// Refusal is an error that is safe to show, with the status it usually has. A dialect may choose another.
type Refusal struct {
	*fault.Error
	Status int
}

// KindWrongMethod is the one kind that only HTTP has.
const KindWrongMethod fault.Kind = "method_not_allowed"

var statuses = map[fault.Kind]int{
	fault.KindInvalid:         http.StatusBadRequest,
	fault.KindUnauthenticated: http.StatusUnauthorized,
	fault.KindForbidden:       http.StatusForbidden,
	fault.KindNotFound:        http.StatusNotFound,
	fault.KindConflict:        http.StatusConflict,
	fault.KindTooLarge:        http.StatusRequestEntityTooLarge,
	fault.KindOverLimit:       http.StatusUnprocessableEntity,
	fault.KindThrottled:       http.StatusTooManyRequests,
	fault.KindInternal:        http.StatusInternalServerError,
	fault.KindUnavailable:     http.StatusServiceUnavailable,
	KindWrongMethod:           http.StatusMethodNotAllowed,
}

// ErrUnavailable is the answer while the database is away.
var ErrUnavailable = fault.Unavailable(5*time.Second, "Laurel cannot reach its database just now. Try again in a moment.")

// Explain turns any error into a refusal. The text of one that is not a fault is left out.
func Explain(err error) Refusal {
	e := fault.As(err)
	switch {
	case e != nil:
	case db.IsUnavailable(err):
		e = ErrUnavailable
	default:
		e = fault.New(fault.KindInternal, message.New("Something went wrong on our side. Try again in a moment."))
	}
	return Refusal{e, statuses[e.Kind]}
}

// SetRetryAfter tells the caller when to come back, if the refusal says.
func (c *Call) SetRetryAfter(r Refusal) {
	if r.RetryAfter > 0 {
		c.Header("Retry-After", strconv.Itoa(int(math.Ceil(r.RetryAfter.Seconds()))))
	}
}
