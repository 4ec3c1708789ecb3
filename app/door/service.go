package door

import (
	"context"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Events of this package. Those about a credential have it as their subject, and its kind's slug as their code.
var (
	Created     = event.Define("access_credential.created", "Access credential added")
	Updated     = event.Define("access_credential.updated", "Access credential changed")
	Deleted     = event.Define("access_credential.deleted", "Access credential deleted")
	Shown       = event.Define("access_credential.shown", "PIN, card number or code shown")
	LinkShown   = event.Define("pass.link_shown", "Pass link shown")
	LinkOpened  = event.Define("pass.link_opened", "Pass link opened")
	PassAdded   = event.Define("pass.added", "Pass added to a wallet")
	PassRemoved = event.Define("pass.removed", "Pass removed from a wallet")
	SyncFailed  = event.Define("pass.update_failed", "A pass provider could not be updated")
	KindChanged = event.Define("access_kind.updated", "Door rule changed")

	// These two are about a member of staff, whose account stays as it is.
	DoorsShut   = event.Define("doors.shut", "Doors shut for them")
	DoorsOpened = event.Define("doors.opened", "Doors opened to them")

	// These two have the slug, a colon and the reason as their code.
	DoorPassed  = event.Define("door_check.passed", "Door check passed")
	DoorRefused = event.Define("door_check.refused", "Door check refused")
)

// Service manages access credentials.
type Service struct {
	platform.Deps
	accounts  *account.Service
	providers *provider.Service
	webhooks  *webhook.Service
}

// syncAttempts is close to River's most. At one an hour they last for years.
const syncAttempts = 30_000

// New wires the service and its jobs.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service, providers *provider.Service, webhooks *webhook.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts, providers: providers, webhooks: webhooks}
	grants.UsedBy(grant.Use{One: "door rule", Many: "door rules", Count: "SELECT count(*) FROM access_kinds WHERE required_type_id = ?"})
	job.Handle(deps.Jobs, func(ctx context.Context, j *river.Job[syncArgs]) error { return s.sync(ctx, j.Args.Credential) },
		job.Retries(10*time.Second, time.Minute, 5*time.Minute, 15*time.Minute, time.Hour), job.Attempts(syncAttempts))
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(time.Minute, sweepArgs{})
	return s
}

type syncArgs struct {
	Credential ID `json:"credential"`
}

func (syncArgs) Kind() string { return "access.sync" }

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "access.sweep" }
