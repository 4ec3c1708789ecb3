package app

import "github.com/laurel-portal/laurel/app/webhook"

type proofServices struct {
	Webhooks *webhook.Service
}

func (a *App) wireProof() {
	a.Webhooks = webhook.New(a.Deps, a.Accounts)
}
