package dashboard

import (
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform"
)

// Service reads across the features.
type Service struct {
	platform.Deps
	accounts *account.Service
}

// New returns the service.
func New(deps platform.Deps, accounts *account.Service) *Service { return &Service{deps, accounts} }
