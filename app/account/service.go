package account

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
)

// Events of this package. Those about a role carry it as their code.
var (
	OrgCreated       = event.Define("organisation.created", "Organisation created")
	OrgUpdated       = event.Define("organisation.updated", "Settings changed")
	ProfileSaved     = event.Define("profile.saved", "Profile saved")
	ProfileDeleted   = event.Define("profile.deleted", "Profile deleted")
	PersonCreated    = event.Define("person.created", "Person added")
	PersonUpdated    = event.Define("person.updated", "Details changed")
	JoinedByTeamLink = event.Define("person.joined", "Joined by a team’s link") // its subject is the team
	Moving           = event.Define("person.moved", "Confirmed a new email address")
	Renamed          = event.Define("person.renamed", "Name changed")
	PersonDisabled   = event.Define("person.disabled", "Person disabled")
	PersonEnabled    = event.Define("person.enabled", "Person enabled")
	RoleGiven        = event.Define("role.given", "Role given")
	RoleRemoved      = event.Define("role.removed", "Role removed")
	RoleRequested    = event.Define("role.requested", "Role requested")
	RoleRejected     = event.Define("role.rejected", "Role request rejected")
	ScopeGiven       = event.Define("scope.given", "Issuer scope given")
	ScopeRemoved     = event.Define("scope.removed", "Issuer scope removed")
	SignedIn         = event.Define("session.started", "Signed in")
	SignedOut        = event.Define("session.ended_all", "Signed out everywhere")
	StaffRuleChanged = event.Define("staff_rule.changed", "Rule for staff sign-in changed")
	TokensEnded      = event.Define("token.revoked_all", "All API tokens revoked")
	Readdressed      = event.Define("person.readdressed", "Email address changed by someone else")
	PasswordChanged  = event.Define("password.changed", "Password changed")
	TokenCreated     = event.Define("token.created", "API token created")
	TokenRevoked     = event.Define("token.revoked", "API token revoked")
)

// Service manages accounts.
type Service struct {
	platform.Deps
	guessing *line
}

// New wires the service and its clean-up job.
func New(deps platform.Deps) *Service {
	s := &Service{Deps: deps, guessing: newLine()}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[sweepArgs]) error { return s.Sweep(ctx) })
	deps.Jobs.Every(time.Hour, sweepArgs{})
	return s
}

type sweepArgs struct{}

func (sweepArgs) Kind() string { return "account.sweep" }

// Sweep deletes expired sessions, links and throttle counts.
func (s *Service) Sweep(ctx context.Context) error {
	for _, table := range []string{"sessions", "account_links"} {
		if _, err := s.DB.NewDelete().Table(table).Where("expires_at <= ?", s.Now()).Exec(ctx); err != nil {
			return fmt.Errorf("delete expired %s: %w", table, err)
		}
	}
	return s.Throttle.Sweep(ctx)
}
