package invitation

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/credential"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/id"
)

// Verifier asks wallets for presentations. It stands above this package, and package presenting joins the two.
type Verifier interface {
	// TypeAsked refuses a DCQL query that no credential of ours could answer. The type is zero if it asks for several.
	TypeAsked(ctx context.Context, q bun.IDB, org account.Org, query json.RawMessage) (credential.Type, error)
	Start(ctx context.Context, tx bun.Tx, source event.Source, i Invitation) (Request, error)
	Withdraw(ctx context.Context, tx bun.Tx, invitations ...id.Invitation) error
}

// Request is a new request for a presentation.
type Request struct {
	ID  string
	URI string // openid4vp://…
}

// planQuery finds the type that an item's DCQL query asks for, which decides who may mint and see it.
func (s *Service) planQuery(ctx context.Context, tx bun.Tx, by account.Actor, item *Item) (err error) {
	if item.Action == PresentCredential && item.Details != nil && len(item.Details.Query) > 0 {
		item.Type, err = s.with.Verifier.TypeAsked(ctx, tx, by.Org, item.Details.Query)
	}
	return err
}

// Presented spends the invitation that a verified presentation answers, or refuses if it can no longer be used.
func (s *Service) Presented(ctx context.Context, tx bun.Tx, invitation id.Invitation, check string) error {
	r := Redemption{Invitation: Invitation{ID: invitation}}
	if err := s.lock(ctx, tx, &r.Invitation); err != nil || r.Refusal() != nil {
		return cmp.Or(err, r.Refusal())
	}
	return s.use(ctx, tx, &r.Invitation, Outcome{"presentation", check})
}
