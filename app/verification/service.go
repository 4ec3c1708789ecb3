// Package verification lets a third party check a credential: one that they were handed, or a holder's public page.
// Keys and status come from our own database, so checking never calls the network.
package verification

import (
	"context"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statuslist"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/status"
)

// Events of this package. Each has the grant as its subject.
var (
	PageOpened  = event.Define("public_page.opened", "Public page turned on")
	PageChanged = event.Define("public_page.changed", "Public page changed")
	PageClosed  = event.Define("public_page.closed", "Public page turned off")
)

// Reasons for refusing a genuine credential, beside those of package refusal.
const (
	CodeRevoked       fault.Code = "revoked"
	CodeUnknownStatus fault.Code = "unknown_status"
)

// Service verifies.
type Service struct {
	core.Deps
	accounts    *account.Service
	credentials *credential.Service
	keys        *keyring.Service
	statuses    *status.Service
}

// New returns the service.
func New(deps core.Deps, accounts *account.Service, credentials *credential.Service, keys *keyring.Service, statuses *status.Service) *Service {
	return &Service{deps, accounts, credentials, keys, statuses}
}

// Standing returns the grant behind the status entry of a genuine credential, or refuses one that is revoked.
func (s *Service) Standing(ctx context.Context, org account.Org, at statuslist.Entry) (credential.Grant, error) {
	unknown := refusal.New(CodeUnknownStatus, "The issuer has no record of this credential.")
	text, ours := strings.CutPrefix(at.URI, s.statuses.URL(org, ""))
	list, valid := id.Parse[status.ListID](text)
	if !ours || !valid {
		return credential.Grant{}, unknown
	}
	entry, err := s.statuses.Entry(ctx, org.ID, status.Slot{List: list, Index: at.Index})
	switch {
	case fault.Is(err, fault.KindNotFound):
		return credential.Grant{}, unknown
	case err != nil:
		return credential.Grant{}, err
	case entry.Revoked:
		return credential.Grant{}, refusal.New(CodeRevoked, "The credential has been revoked.")
	}
	return s.credentials.LoadGrant(ctx, s.DB, org.ID, entry.Grant)
}
