package app

import "github.com/laurel-portal/laurel/app/privacy"

type privacyServices struct {
	Privacy *privacy.Service
}

func (a *App) wirePrivacy() {
	a.Privacy = privacy.New(a.Deps, privacy.Keepers{
		Accounts: a.Accounts, Credentials: a.Credentials, Offers: a.Offers, Invitations: a.Invitations, Reviews: a.Reviews, Workflows: a.Workflows,
		Webhooks: a.Webhooks, Decisions: a.Decisions, Verifier: a.Verifier, Presentations: a.Presentations, Batches: a.Batches, Access: a.Access,
	})
}
