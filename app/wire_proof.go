package app

import (
	"github.com/laurel-portal/laurel/app/announce"
	"github.com/laurel-portal/laurel/app/decision"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
)

type proofServices struct {
	Webhooks      *webhook.Service
	Decisions     *decision.Service
	Verifier      *verification.Service
	Presentations *presentation.Service
}

func (a *App) wireProof() {
	a.Webhooks = webhook.New(a.Deps, a.Accounts)
	announce.Connect(a.Events, a.Webhooks, a.Credentials)
	a.Decisions = decision.New(a.Deps, a.Accounts, a.Credentials, a.Keys, a.Statuses, a.Webhooks)
	a.Verifier = verification.New(a.Deps, a.Accounts, a.Credentials, a.Keys, a.Statuses)
	a.Presentations = presentation.New(a.Deps, a.Keys, a.Verifier, a.Webhooks)
}
