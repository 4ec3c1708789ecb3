package app

import (
	"github.com/laurel-portal/laurel/app/identity"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/invitation/presenting"
)

type identityServices struct {
	Identities *identity.Service
}

func (a *App) wireIdentity() {
	a.Identities = identity.New(a.Deps, a.Accounts)
	a.Invitations.Use(invitation.Helpers{
		Keys: a.Keys, Identities: a.Identities, Webhooks: a.Webhooks, Verifier: presenting.Connect(a.Invitations, a.Presentations),
	})
}
