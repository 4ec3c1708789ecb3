package team

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/tally"
)

// Events of this package. Their subject is the team.
var (
	Created        = event.Define("team.created", "Team created")
	Updated        = event.Define("team.updated", "Team changed")
	Deleted        = event.Define("team.deleted", "Team deleted")
	MemberAdded    = event.Define("team.member_added", "Put in a team")
	MemberRemoved  = event.Define("team.member_removed", "Taken out of a team")
	ManagerAdded   = event.Define("team.manager_added", "Made a manager of a team")
	ManagerRemoved = event.Define("team.manager_removed", "No longer a manager of a team")
	DigestChosen   = event.Define("team.digest_chosen", "Weekly summary turned on or off") // this one has no subject
)

// Service manages teams and reads the matrix.
type Service struct {
	platform.Deps
	accounts *account.Service
}

type (
	digestArgs struct{}
	tallyArgs  struct{}
)

func (digestArgs) Kind() string { return "team.digest" }
func (tallyArgs) Kind() string  { return "team.tally" }

// New wires the service and its jobs.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts}
	grants.UsedBy(grant.Use{
		One: "team", Many: "teams", Count: "SELECT count(*) FROM team_requirements WHERE type_id = ?",
		Names: "SELECT name FROM teams JOIN team_requirements ON team_id = id WHERE type_id = ? ORDER BY name",
	})
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[digestArgs]) error { return s.SendDigests(ctx) }, job.Timeout(10*time.Minute))
	deps.Jobs.Every(time.Hour, digestArgs{})
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[tallyArgs]) error { return s.Recount(ctx) }, job.Timeout(tally.Interval))
	deps.Jobs.Every(tally.Interval, tallyArgs{})
	return s
}

// Erase takes a person out of every team. The caller has authorised it.
func Erase(ctx context.Context, tx bun.Tx, person id.Person) error {
	for _, table := range []string{"team_members", "team_managers", "team_digests"} {
		if _, err := tx.NewDelete().Table(table).Where("person_id = ?", person).Exec(ctx); err != nil {
			return fmt.Errorf("erase %s: %w", table, err)
		}
	}
	return nil
}
