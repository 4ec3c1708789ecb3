// Package app wires Laurel's services together. Each feature is a package beneath it.
package app

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/audit"
	"github.com/laurel-portal/laurel/app/badge"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/card"
	"github.com/laurel-portal/laurel/app/certificate"
	"github.com/laurel-portal/laurel/app/dashboard"
	"github.com/laurel-portal/laurel/app/door"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/export"
	"github.com/laurel-portal/laurel/app/factor"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/privacy"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/app/statuslist"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/workflow"
	"github.com/laurel-portal/laurel/db"
)

// Config is what the services need from outside.
type Config struct {
	DB                  *db.DB // migrated
	Master              *secret.Master
	Site                platform.Site
	Mail                mail.Config
	Clock               clock.Clock
	Log                 *slog.Logger
	AllowPrivateTargets bool
	// Language is that of pages and mail. It is English if left out.
	Language *message.Language
	// FontFolders have fonts for the scripts that the embedded ones lack.
	FontFolders []string
	// ReachProviders lets Apple, Google and HID be called. Tests and the demo leave it off.
	ReachProviders bool
}

// App holds every service. Its jobs are worked once Jobs is started.
type App struct {
	platform.Deps

	Accounts      *account.Service
	Factors       *factor.Service
	Keys          *keyring.Service
	StatusLists   *statuslist.Service
	Grants        *grant.Service
	Offers        *offer.Service
	Issuance      *issuance.Service
	Invitations   *invitation.Service
	Reviews       *review.Service
	Workflows     *workflow.Service
	Audit         *audit.Service
	Dashboard     *dashboard.Service
	Webhooks      *webhook.Service
	Receipts      *receipt.Service
	Verifier      *verification.Service
	Presentations *presentation.Service
	Batches       *batch.Service
	Teams         *team.Service
	Imports       *importer.Service
	Exports       *export.Service
	Certificates  *certificate.Service
	Badges        *badge.Service
	Cards         *card.Service
	Privacy       *privacy.Service
	Providers     *provider.Service
	Doors         *door.Service
	SSO           *sso.Service
}

// New wires the services, and checks that the master key is the database's own.
func New(ctx context.Context, c Config) (*App, error) {
	jobs, err := job.New(c.DB, c.Log)
	if err != nil {
		return nil, err
	}
	language := cmp.Or(c.Language, message.English)
	c.Mail.Language = language
	outbox, err := mail.New(c.DB, jobs, c.Master, c.Clock, c.Log, c.Mail)
	if err != nil {
		return nil, err
	}
	a := &App{Deps: platform.Deps{
		DB: c.DB, Clock: c.Clock, Master: c.Master, Jobs: jobs, Events: event.NewLog(c.Clock), Mail: outbox,
		Throttle: throttle.New(c.DB, c.Master, c.Clock), Site: c.Site, Log: c.Log,
		Language: language, AllowPrivateTargets: c.AllowPrivateTargets,
	}}
	a.Accounts = account.New(a.Deps)
	a.Factors = factor.New(a.Deps, a.Accounts)
	a.Keys = keyring.New(a.Deps)
	a.StatusLists = statuslist.New(a.Deps, a.Keys)
	a.Grants = grant.New(a.Deps, a.Accounts)
	a.Offers = offer.New(a.Deps, a.Accounts, a.Grants)
	a.Issuance = issuance.New(a.Deps, a.Offers, a.Keys, a.StatusLists)
	a.Workflows = workflow.New(a.Deps, a.Accounts, a.Grants)
	a.Webhooks = webhook.New(a.Deps, a.Accounts)
	a.Receipts = receipt.New(a.Deps, a.Accounts, a.Grants, a.Keys, a.StatusLists, a.Webhooks)
	a.Verifier = verification.New(a.Deps, a.Accounts, a.Grants, a.Keys, a.StatusLists, a.Receipts)
	a.Presentations = presentation.New(a.Deps, a.Keys, a.Verifier, a.Webhooks)
	a.SSO = sso.New(a.Deps, a.Accounts)
	a.Invitations = invitation.New(a.Deps, a.Accounts, a.Grants, a.Offers, a.Issuance,
		invitation.Helpers{Keys: a.Keys, SSO: a.SSO, Webhooks: a.Webhooks, Verifier: a.Presentations})
	a.Reviews = review.New(a.Deps, a.Accounts, a.Grants, a.Offers, a.Invitations)
	a.Batches = batch.New(a.Deps, a.Grants, a.Offers, a.Invitations, a.Webhooks)
	a.Teams = team.New(a.Deps, a.Accounts, a.Grants)
	a.Imports = importer.New(a.Deps, a.Accounts, a.Grants, a.Teams, a.Invitations)
	a.Exports = export.New(a.Deps, a.Grants, a.Teams)
	a.Providers = provider.New(a.Deps, a.Accounts, door.Dependants)
	a.Doors = door.New(a.Deps, a.Accounts, a.Grants, a.Providers, a.Webhooks)
	if c.ReachProviders {
		a.Providers.Reach(provider.Live(a.AllowPrivateTargets))
	}
	fonts := pdf.NewFonts(c.FontFolders...)
	a.Certificates = certificate.New(a.Deps, a.Grants, a.Verifier, fonts)
	a.Badges = badge.New(a.Deps, a.Grants, a.Keys, a.StatusLists)
	a.Cards = card.New(a.Deps, a.Accounts, a.Teams, a.Providers, fonts)
	a.Privacy = privacy.New(a.Deps, privacy.Keepers{
		Accounts: a.Accounts, Grants: a.Grants, Offers: a.Offers, Invitations: a.Invitations, Reviews: a.Reviews, Workflows: a.Workflows,
		Webhooks: a.Webhooks, Receipts: a.Receipts, Verifier: a.Verifier, Presentations: a.Presentations, Batches: a.Batches, Doors: a.Doors,
	})
	a.Audit = audit.New(a.Deps, a.Accounts)
	a.Dashboard = dashboard.New(a.Deps, a.Accounts)
	a.Events.Follow(a.followers())
	return a, a.Accounts.CheckMasterKey(ctx)
}

// Ready reports whether the database answers.
func (a *App) Ready(ctx context.Context) error {
	_, err := a.DB.ExecContext(ctx, "SELECT 1")
	return err
}

// Bearer returns who an API call's token belongs to: one of Laurel's own, or a JWT of an organisation's provider.
func (a *App) Bearer(ctx context.Context, token secret.Token) (account.Actor, error) {
	actor, handled, err := a.SSO.Bearer(ctx, token)
	if handled {
		return actor, err
	}
	return a.Accounts.Bearer(ctx, token)
}
