package webhook

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/outbound"
	"github.com/laurel-portal/laurel/db"
)

// Events of this package. Each has the endpoint as its subject, and Paused has the reason as its code.
var (
	Created = event.Define("webhook.created", "Webhook added")
	Updated = event.Define("webhook.updated", "Webhook changed")
	Deleted = event.Define("webhook.deleted", "Webhook deleted")
	Rotated = event.Define("webhook.rotated", "Webhook secret replaced")
	Paused  = event.Define("webhook.paused", "Webhook paused")
	Resumed = event.Define("webhook.resumed", "Webhook resumed")
	Resent  = event.Define("webhook.resent", "Webhook delivery sent again")
)

// KeptDays is how long a delivery stays in the log.
const KeptDays = 30

// Service manages endpoints and delivers to them.
type Service struct {
	platform.Deps
	accounts  *account.Service
	guard     outbound.Guard
	client    *http.Client
	limiters  limiters
	renderers map[Kind]Renderer
	listeners []Listener
}

// New wires the service and its jobs.
func New(deps platform.Deps, accounts *account.Service) *Service {
	guard := outbound.Guard{AllowPrivate: deps.AllowPrivateTargets}
	s := &Service{Deps: deps, accounts: accounts, guard: guard, client: guard.Client(outbound.Options{}), renderers: map[Kind]Renderer{}}
	job.Handle(deps.Jobs, func(ctx context.Context, j *river.Job[deliverArgs]) error { return s.deliver(ctx, j.Args) }, job.On(job.Webhooks))
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(time.Hour, sweepArgs{})
	return s
}

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "webhook.sweep" }

// Sweep deletes the deliveries that are older than KeptDays, a chunk at a time.
func (s *Service) Sweep(ctx context.Context) error {
	for {
		more, err := db.Changed(s.DB.ExecContext(ctx, `DELETE FROM webhook_deliveries WHERE id IN (
			SELECT id FROM webhook_deliveries WHERE queued_at < ? LIMIT 5000)`, s.Now().AddDate(0, 0, -KeptDays)))
		if err != nil {
			return fmt.Errorf("delete old deliveries: %w", err)
		}
		if !more {
			return nil
		}
	}
}
