package sso

import (
	"net/http"
	"sync"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/outbound"
)

// Events of this package.
var (
	ProviderSaved   = event.Define("sso.saved", "Single sign-on saved")
	ProviderRemoved = event.Define("sso.removed", "Single sign-on removed")
	Linked          = event.Define("sso.linked", "Linked to a single sign-on account")
	Unlinked        = event.Define("sso.unlinked", "Unlinked from a single sign-on account")
	OriginsSaved    = event.Define("origins.saved", "Redemption origins changed")
)

// Service manages providers and the identities that they vouch for.
type Service struct {
	platform.Deps
	accounts *account.Service
	guard    outbound.Guard
	client   *http.Client

	cachesMu sync.Mutex
	caches   map[id.Org]*keyCache
}

// New wires the service.
func New(deps platform.Deps, accounts *account.Service) *Service {
	guard := outbound.Guard{AllowPrivate: deps.AllowPrivateTargets}
	client := guard.Client(outbound.Options{Timeout: 10 * time.Second})
	return &Service{Deps: deps, accounts: accounts, guard: guard, client: client, caches: map[id.Org]*keyCache{}}
}
