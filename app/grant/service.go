package grant

import (
	"context"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
)

// Events of this package. Those about a grant have it as their subject.
var (
	TypeCreated   = event.Define("type.created", "Credential type created")
	TypeUpdated   = event.Define("type.updated", "Credential type changed")
	TypeDeleted   = event.Define("type.deleted", "Credential type deleted")
	Created       = event.Define("grant.created", "Credential granted")
	WasRevoked    = event.Define("grant.revoked", "Credential revoked")
	HasExpired    = event.Define("grant.expired", "Credential expired")
	WasSuperseded = event.Define("grant.superseded", "Credential replaced by its renewal")
	Reminded      = event.Define("grant.reminded", "Reminded of expiry")
)

// Service manages types and grants.
type Service struct {
	platform.Deps
	// ProfileOf finds the profile under which a grant was issued. Offers know it, and set this while wiring.
	ProfileOf func(context.Context, bun.Tx, Grant) (account.Profile, error)
	accounts  *account.Service
	uses      []Use
}

// New wires the service and its expiry job.
func New(deps platform.Deps, accounts *account.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts}
	s.UsedBy(Use{One: "grant", Many: "grants", Count: "SELECT count(*) FROM grants WHERE type_id = ?"})
	s.UsedBy(Use{
		One: "issuer's scope", Many: "issuers' scopes", Count: "SELECT count(*) FROM issuer_scopes WHERE type_id = ?",
		Names: "SELECT name FROM people JOIN issuer_scopes ON person_id = id WHERE type_id = ? ORDER BY search",
	})
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[expiryArgs]) error { return s.SweepExpiry(ctx) })
	deps.Jobs.Every(time.Minute, expiryArgs{})
	return s
}

type expiryArgs struct{}

func (expiryArgs) Kind() string { return "credential.expiry" }
