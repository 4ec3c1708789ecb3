package review

import (
	"context"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
)

// MaxAtOnce is the most requests that DecideMany takes.
const MaxAtOnce = 200

// Skipped is a request that DecideMany left as it was.
type Skipped struct {
	Request id.Request
	Reason  message.Message
}

// Seen is a request, and the Version of it that an issuer saw.
type Seen struct {
	ID      id.Request
	Version string
}

// DecideMany gives several requests the same answer. Each stands alone: one that cannot be decided is skipped, with its reason.
func (s *Service) DecideMany(ctx context.Context, by account.Actor, requests []Seen, status Status, comment string) (decided int, skipped []Skipped, err error) {
	var c fault.Check
	c.Text("comment", "comment", comment, maxText)
	if err := c.Err(); err != nil {
		return 0, nil, err
	}
	if len(requests) > MaxAtOnce {
		return 0, nil, fault.OverLimit("Decide at most %d requests at once.", MaxAtOnce)
	}
	for _, request := range requests {
		err := s.decideAmongMany(ctx, by, request.ID, Decision{Status: status, Comment: comment, Seen: request.Version})
		refusal := fault.As(err)
		switch {
		case err == nil:
			decided++
		case refusal != nil:
			skipped = append(skipped, Skipped{Request: request.ID, Reason: refusal.Message})
		default:
			return decided, skipped, err
		}
	}
	return decided, skipped, nil
}

func (s *Service) decideAmongMany(ctx context.Context, by account.Actor, request id.Request, d Decision) error {
	r, err := s.Request(ctx, by, request)
	if err != nil {
		return err
	}
	if d.Status == Approved && r.Status == Pending && r.NeedsReading() {
		return fault.Conflict("The request of %s must be opened and read before it is approved.", r.Person.DisplayName())
	}
	_, err = s.Decide(ctx, by, request, d)
	return err
}
