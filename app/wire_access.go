package app

import (
	"github.com/laurel-portal/laurel/app/access"
	"github.com/laurel-portal/laurel/app/access/provider"
	"github.com/laurel-portal/laurel/app/clock"
)

type accessServices struct {
	Providers *provider.Service
	Access    *access.Service
}

func (a *App) wireAccess() {
	a.Providers = provider.New(a.Deps, a.Accounts, access.Dependants)
	a.Access = access.New(a.Deps, a.Accounts, a.Credentials, a.Providers, a.Webhooks)
	// Tests and the demo run on a clock that they can move, and never reach the real services.
	if _, inEarnest := a.Clock.(clock.System); inEarnest {
		a.Providers.Reach(provider.Live(a.AllowPrivateTargets))
	}
}
