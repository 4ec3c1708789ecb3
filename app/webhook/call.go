package webhook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"
	"unicode"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/outbound"
	"github.com/laurel-portal/laurel/app/platform/secret"
)

// keptResponse is how many bytes of an answer the log keeps.
const keptResponse = 2000

// Attempt is one call to an endpoint.
type Attempt struct {
	bun.BaseModel `bun:"table:webhook_attempts,alias:attempt"`

	ID         int64      `bun:"id,pk,autoincrement"`
	Delivery   DeliveryID `bun:"delivery_id"`
	At         time.Time  `bun:"at"`
	DurationMS int64      `bun:"duration_ms"`
	Status     int        `bun:"status,nullzero"` // 0 if there was no answer
	Response   string     `bun:"response"`
	Problem    Problem    `bun:"problem"` // why there was no answer

	guarded bool // the address is one that we may not call
}

// OK reports whether the receiver took the delivery.
func (a Attempt) OK() bool { return a.Status >= 200 && a.Status < 300 }

// result says what came of the attempt, without anything that the receiver wrote.
func (a Attempt) result() Problem {
	if a.Status == 0 {
		return a.Problem
	}
	line := strings.TrimSpace(fmt.Sprintf("%d %s", a.Status, http.StatusText(a.Status)))
	if a.Status/100 == 3 {
		return redirected + Problem(line)
	}
	return Problem(line)
}

// Summary says in English what came of the attempt.
func (a Attempt) Summary() string { return a.result().Message().String() }

// rejected reports a failure that the same call would meet again.
func (a Attempt) rejected() bool {
	if a.Status == http.StatusRequestTimeout || a.Status == http.StatusTooManyRequests {
		return false
	}
	return a.guarded || (a.Status >= 300 && a.Status < 500)
}

// call makes one attempt. Its error is ours; what goes wrong at the endpoint is in the Attempt.
func (s *Service) call(ctx context.Context, e Endpoint, d Delivery) (Attempt, error) {
	body, err := s.body(ctx, d)
	if err != nil {
		return Attempt{}, fmt.Errorf("make the delivery's body: %w", err)
	}
	keys, err := s.openKeys(e)
	if err != nil {
		return Attempt{}, err
	}
	a := Attempt{Delivery: d.ID, At: s.Now()}
	start := time.Now()
	body, header, err := keys.wrap(e.Style, d.ID, a.At, body)
	if err != nil {
		return a, fmt.Errorf("sign the delivery: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, e.URL, bytes.NewReader(body))
	if err != nil {
		return a, errors.New("a stored webhook address cannot be read")
	}
	request.Header = header
	response, err := s.client.Do(request)
	if err != nil {
		a.Problem = problemOf(err)
		a.guarded = outbound.Refused(err)
	} else {
		defer response.Body.Close()
		a.Status = response.StatusCode
		answer, _ := io.ReadAll(io.LimitReader(response.Body, keptResponse)) // the status decides, even if the body breaks off
		// A receiver may echo the link, which the log must not keep.
		if d.Kind != InvitationLink {
			a.Response = secret.Redact(printable(answer))
		}
	}
	a.DurationMS = time.Since(start).Milliseconds()
	return a, ctx.Err() // being stopped is not the endpoint's failure
}

func printable(answer []byte) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, strings.ToValidUTF8(string(answer), "\uFFFD"))
}
