package verification

import (
	"context"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/format/statusbits"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/keyring"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/statuslist"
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
	CodeSuspended     fault.Code = "suspended"
	CodeUnknownStatus fault.Code = "unknown_status"
)

// Service verifies.
type Service struct {
	platform.Deps
	accounts    *account.Service
	grants      *grant.Service
	keys        *keyring.Service
	statusLists *statuslist.Service
	receipts    *receipt.Service
}

// New returns the service.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service, keys *keyring.Service, statusLists *statuslist.Service, receipts *receipt.Service) *Service {
	return &Service{Deps: deps, accounts: accounts, grants: grants, keys: keys, statusLists: statusLists, receipts: receipts}
}

// Standing refuses a genuine credential unless its own status entry is good and its grant vouches for it.
// It returns that grant, if it has one, with a refusal too.
func (s *Service) Standing(ctx context.Context, org account.Org, at statusbits.Entry) (grant.Grant, error) {
	unknown := refusal.New(CodeUnknownStatus, "The issuer has no record of this credential.")
	text, ours := strings.CutPrefix(at.URI, s.statusLists.URL(org, ""))
	list, valid := id.Parse[statuslist.ListID](text)
	if !ours || !valid {
		return grant.Grant{}, unknown
	}
	entry, err := s.statusLists.Entry(ctx, org.ID, statuslist.Slot{List: list, Index: at.Index})
	if fault.Is(err, fault.KindNotFound) {
		return grant.Grant{}, unknown
	}
	if err != nil {
		return grant.Grant{}, err
	}
	revoked := refusal.New(CodeRevoked, "The credential has been revoked.")
	if entry.Grant == "" {
		return grant.Grant{}, revoked
	}
	g, err := s.grants.LoadGrant(ctx, s.DB, org.ID, entry.Grant)
	if err != nil {
		return g, err
	}
	status, err := s.grants.Vouches(ctx, s.DB, g)
	switch {
	case err != nil:
		return g, err
	case status == grant.Revoked:
		return g, revoked
	case entry.Revoked:
		return g, refusal.New(CodeRevoked, "This copy has been revoked. Its holder may have a newer one.")
	case status == grant.Suspended:
		return g, refusal.New(CodeSuspended, "The credential is suspended.")
	case status == grant.Expired:
		return g, refusal.New(refusal.Expired, "The credential has expired.")
	case status != grant.Active:
		return g, unknown
	}
	return g, nil
}
