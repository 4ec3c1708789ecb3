package privacy

import (
	"context"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/workflow"
)

// Events of this package.
var (
	Erased   = event.Define("person.erased", "Person erased")
	Exported = event.Define("person.exported", "Personal data downloaded")
)

// Keepers are the features that keep personal data. Each knows how to erase its own.
type Keepers struct {
	Accounts      *account.Service
	Grants        *grant.Service
	Offers        *offer.Service
	Invitations   *invitation.Service
	Reviews       *review.Service
	Workflows     *workflow.Service
	Webhooks      *webhook.Service
	Receipts      *receipt.Service
	Verifier      *verification.Service
	Presentations *presentation.Service
	Batches       *batch.Service
	Doors         *door.Service
}

// Service acts on all that is kept of a person.
type Service struct {
	platform.Deps
	in Keepers
}

// New wires the service and its clean-up job.
func New(deps platform.Deps, keepers Keepers) *Service {
	s := &Service{deps, keepers}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) }, job.Timeout(10*time.Minute))
	deps.Jobs.Every(24*time.Hour, sweepArgs{})
	return s
}
