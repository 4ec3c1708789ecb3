package provider

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/hid"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/job"
	"github.com/laurel-portal/laurel/app/platform/outbound"
)

// Events of this package. Each carries the provider's name as its code.
var (
	Saved   = event.Define("pass_provider.saved", "Pass provider set up")
	Removed = event.Define("pass_provider.removed", "Pass provider removed")
)

// Name is which provider.
type Name string

const (
	Apple  Name = "apple"
	Google Name = "google"
	HID    Name = "hid"
)

// Names lists every provider, in the order that pages show them.
var Names = []Name{Apple, Google, HID}

// Label is the name of the provider's product, which is the same in every language.
func (n Name) Label() string {
	return map[Name]string{Apple: "Apple Wallet", Google: "Google Wallet", HID: "HID Mobile Access"}[n]
}

// Endpoints are where the providers are.
type Endpoints struct {
	HTTP      *http.Client
	ApplePush string
	Google    google.URLs
	HID       hid.URLs
}

// Live returns the real services.
func Live(allowPrivate bool) Endpoints {
	client := outbound.Guard{AllowPrivate: allowPrivate}.Client(outbound.Options{})
	return Endpoints{HTTP: client, ApplePush: apple.LivePushURL, Google: google.LiveURLs(), HID: hid.LiveURLs()}
}

// Dependants counts the credentials that could no longer be ended without a provider's present account.
type Dependants func(ctx context.Context, q bun.IDB, org id.Org, name Name) (int, error)

// Service manages providers.
type Service struct {
	platform.Deps
	accounts   *account.Service
	dependants Dependants
	endpoints  Endpoints
	verifier   *google.Verifier
	clients    sync.Map // clientKey -> cached
}

// New wires the service and its warnings. It calls no provider until Reach has said where they are.
func New(deps platform.Deps, accounts *account.Service, dependants Dependants) *Service {
	s := &Service{Deps: deps, accounts: accounts, dependants: dependants}
	job.Handle(deps.Jobs, func(ctx context.Context, _ *river.Job[warnArgs]) error { return s.WarnOfExpiry(ctx) })
	deps.Jobs.Every(time.Hour, warnArgs{})
	return s
}

// Reach says where the providers are. It is for wiring.
func (s *Service) Reach(e Endpoints) {
	s.endpoints, s.verifier = e, google.NewVerifier(e.HTTP, e.Google, s.Clock)
}

type warnArgs struct{}

func (warnArgs) Kind() string { return "provider.warn" }
