// Package app wires Laurel's services together. Each feature is a package beneath it.
package app

import (
	"context"
	"log/slog"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/audit"
	"github.com/laurel-portal/laurel/app/clock"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/health"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/job"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/mail"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/overview"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/app/status"
	"github.com/laurel-portal/laurel/app/throttle"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/db"
)

// Config is what the services need from outside.
type Config struct {
	DB                  *db.DB // migrated
	Master              *secret.Master
	Site                core.Site
	Mail                mail.Config
	Clock               clock.Clock
	Log                 *slog.Logger
	AllowPrivateTargets bool
}

// App holds every service. Its jobs are worked once Jobs is started.
type App struct {
	core.Deps

	Accounts    *account.Service
	Keys        *keyring.Service
	Statuses    *status.Service
	Credentials *credential.Service
	Offers      *offer.Service
	Issuance    *issuance.Service
	Invitations *invitation.Service
	Reviews     *review.Service
	Workflows   *workflow.Service
	Audit       *audit.Service
	Overview    *overview.Service
	Health      *health.Service

	proofServices
	offerServices
	identityServices
	batchServices
	accessServices
	privacyServices
}

// New wires the services, and checks that the master key is the database's own.
func New(ctx context.Context, c Config) (*App, error) {
	jobs, err := job.New(c.DB, c.Log)
	if err != nil {
		return nil, err
	}
	outbox, err := mail.New(c.DB, jobs, c.Master, c.Clock, c.Log, c.Mail)
	if err != nil {
		return nil, err
	}
	a := &App{Deps: core.Deps{
		DB: c.DB, Clock: c.Clock, Master: c.Master, Jobs: jobs, Events: event.NewLog(c.Clock), Mail: outbox,
		Throttle: throttle.New(c.DB, c.Master, c.Clock), Site: c.Site, Log: c.Log, AllowPrivateTargets: c.AllowPrivateTargets,
	}}
	a.Accounts = account.New(a.Deps)
	a.Keys = keyring.New(a.Deps)
	a.Statuses = status.New(a.Deps, a.Keys)
	a.Credentials = credential.New(a.Deps, a.Accounts)
	a.Offers = offer.New(a.Deps, a.Accounts, a.Credentials)
	a.Issuance = issuance.New(a.Deps, a.Offers, a.Keys, a.Statuses)
	a.Invitations = invitation.New(a.Deps, a.Accounts, a.Credentials, a.Offers, a.Issuance)
	a.Reviews = review.New(a.Deps, a.Accounts, a.Credentials, a.Offers, a.Invitations)
	a.Workflows = workflow.New(a.Deps, a.Accounts, a.Credentials)
	a.wireProof()
	a.wireOffers()
	a.wireIdentity()
	a.wireBatches()
	a.wireAccess()
	a.wirePrivacy()
	a.Audit = audit.New(a.Deps, a.Accounts)
	a.Overview = overview.New(a.Deps)
	a.Health = health.New(a.Deps, a.Accounts)
	return a, a.Accounts.CheckMasterKey(ctx)
}

// Ready reports whether the database answers.
func (a *App) Ready(ctx context.Context) error {
	_, err := a.DB.ExecContext(ctx, "SELECT 1")
	return err
}
