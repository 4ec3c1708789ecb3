// Package app wires Laurel's services together. Each feature is a package beneath it.
package app

import (
	"context"
	"log/slog"

	"github.com/laurel-portal/laurel/app/access"
	"github.com/laurel-portal/laurel/app/access/provider"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/announce"
	"github.com/laurel-portal/laurel/app/audit"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/clock"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/decision"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/handover"
	"github.com/laurel-portal/laurel/app/health"
	"github.com/laurel-portal/laurel/app/identity"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/job"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/mail"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/overview"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/privacy"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/secret"
	"github.com/laurel-portal/laurel/app/status"
	"github.com/laurel-portal/laurel/app/throttle"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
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
	// ReachProviders lets Apple, Google and HID be called. Tests and the demo leave it off.
	ReachProviders bool
}

// App holds every service. Its jobs are worked once Jobs is started.
type App struct {
	core.Deps

	Accounts      *account.Service
	Keys          *keyring.Service
	Statuses      *status.Service
	Credentials   *credential.Service
	Offers        *offer.Service
	Issuance      *issuance.Service
	Invitations   *invitation.Service
	Reviews       *review.Service
	Workflows     *workflow.Service
	Audit         *audit.Service
	Overview      *overview.Service
	Health        *health.Service
	Webhooks      *webhook.Service
	Decisions     *decision.Service
	Verifier      *verification.Service
	Presentations *presentation.Service
	Batches       *batch.Service
	Privacy       *privacy.Service
	Providers     *provider.Service
	Access        *access.Service
	Identities    *identity.Service
	Handovers     *handover.Service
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
	a.Workflows = workflow.New(a.Deps, a.Accounts, a.Credentials)
	a.Webhooks = webhook.New(a.Deps, a.Accounts)
	a.Decisions = decision.New(a.Deps, a.Accounts, a.Credentials, a.Keys, a.Statuses, a.Webhooks)
	a.Verifier = verification.New(a.Deps, a.Accounts, a.Credentials, a.Keys, a.Statuses)
	a.Presentations = presentation.New(a.Deps, a.Keys, a.Verifier, a.Webhooks)
	a.Identities = identity.New(a.Deps, a.Accounts)
	a.Invitations = invitation.New(a.Deps, a.Accounts, a.Credentials, a.Offers, a.Issuance,
		invitation.Helpers{Keys: a.Keys, Identities: a.Identities, Webhooks: a.Webhooks, Verifier: a.Presentations})
	a.Reviews = review.New(a.Deps, a.Accounts, a.Credentials, a.Offers, a.Invitations)
	a.Handovers = handover.New(a.Deps, a.Offers, a.Issuance, a.Invitations)
	announce.Connect(a.Events, a.Webhooks, a.Credentials)
	a.Batches = batch.New(a.Deps, a.Credentials, a.Offers, a.Invitations, a.Webhooks)
	a.Providers = provider.New(a.Deps, a.Accounts, access.Dependants)
	a.Access = access.New(a.Deps, a.Accounts, a.Credentials, a.Providers, a.Webhooks)
	if c.ReachProviders {
		a.Providers.Reach(provider.Live(a.AllowPrivateTargets))
	}
	a.Privacy = privacy.New(a.Deps, privacy.Keepers{
		Accounts: a.Accounts, Credentials: a.Credentials, Offers: a.Offers, Invitations: a.Invitations, Reviews: a.Reviews, Workflows: a.Workflows,
		Webhooks: a.Webhooks, Decisions: a.Decisions, Verifier: a.Verifier, Presentations: a.Presentations, Batches: a.Batches, Access: a.Access,
	})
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

// Bearer returns who an API call's token belongs to: one of Laurel's own, or a JWT of an organisation's provider.
func (a *App) Bearer(ctx context.Context, token secret.Token) (account.Actor, error) {
	if actor, handled, err := a.Identities.Bearer(ctx, token); handled {
		return actor, err
	}
	return a.Accounts.Bearer(ctx, token)
}
