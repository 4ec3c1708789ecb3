package grant

import (
	"context"
	"time"

	"github.com/riverqueue/river"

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
	WasSuspended  = event.Define("grant.suspended", "Credential suspended")
	Reinstated    = event.Define("grant.reinstated", "Credential reinstated")
	Corrected     = event.Define("grant.corrected", "Credential corrected")       // its note has each fact before and after
	Restored      = event.Define("grant.restored", "Revoked credential restored") // its subject is the new grant
	Imported      = event.Define("grant.imported", "Credential imported")
	Withdrawn     = event.Define("grant.withdrawn", "Imported credential withdrawn") // the grant is then deleted
	Reminded      = event.Define("grant.reminded", "Reminded of expiry")
)

// Service manages types and grants.
type Service struct {
	platform.Deps
	accounts *account.Service
	uses     []Use
	careOf   CareOf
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
