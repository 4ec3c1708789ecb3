package dashboard

import (
	"context"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/tally"
)

// Service reads across the features.
type Service struct {
	platform.Deps
	accounts *account.Service
}

type tallyArgs struct{}

func (tallyArgs) Kind() string { return "dashboard.tally" }

// New wires the service and its job.
func New(deps platform.Deps, accounts *account.Service) *Service {
	s := &Service{deps, accounts}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[tallyArgs]) error { return s.counter().Recount(ctx) }, job.Timeout(tally.Interval))
	deps.Jobs.Every(tally.Interval, tallyArgs{})
	return s
}
