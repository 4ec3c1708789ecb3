package batch

import (
	"context"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Events of this package. Their subject is the batch, the source or the mapping.
var (
	Started        = event.Define("batch.started", "Batch sent")
	Finished       = event.Define("batch.completed", "Batch finished")
	Reminded       = event.Define("batch.reminded", "Reminders sent for a batch")
	Retried        = event.Define("batch.retried", "Failed invitations of a batch tried again")
	WasCancelled   = event.Define("batch.cancelled", "The rest of a batch cancelled")
	SourceKept     = event.Define("source.kept", "Recipient list kept")
	SourceDeleted  = event.Define("source.deleted", "Recipient list deleted")
	MappingSaved   = event.Define("mapping.saved", "Column mapping saved")
	MappingDeleted = event.Define("mapping.deleted", "Column mapping deleted")
)

// Service manages batches, and the lists and mappings that they are made from.
type Service struct {
	platform.Deps
	offers      *offer.Service
	invitations *invitation.Service
	webhooks    *webhook.Service
}

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "batch.sweep" }

// New wires the service and its jobs.
func New(deps platform.Deps, grants *grant.Service, offers *offer.Service, invitations *invitation.Service, webhooks *webhook.Service) *Service {
	s := &Service{Deps: deps, offers: offers, invitations: invitations, webhooks: webhooks}
	job.Handle(deps.Jobs, s.work, job.On(job.Batches), job.Retries(time.Second, 10*time.Second, time.Minute), job.Attempts(100))
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(time.Hour, sweepArgs{})
	grants.UsedBy(grant.Use{
		One: "batch being sent", Many: "batches being sent", Count: "SELECT count(*) FROM batches WHERE type_id = ? AND state IN ('PENDING', 'RUNNING')",
	})
	return s
}
