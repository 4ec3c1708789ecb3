package review

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/db"
)

// Events of this package. Each has the request as its subject. Decided has the new status as its code, or "withdrawn".
var (
	Created = event.Define("request.created", "Credential requested")
	Updated = event.Define("request.updated", "Request changed") // its code says how
	Decided = event.Define("request.decided", "Request decided")
)

// The codes of Updated.
const (
	CodeEdited    = "edited"
	CodeAskedMore = "asked_for_more"
)

// Service manages requests and direct grants.
type Service struct {
	platform.Deps
	accounts    *account.Service
	grants      *grant.Service
	offers      *offer.Service
	invitations *invitation.Service
}

// New wires the service.
func New(deps platform.Deps, accounts *account.Service, grants *grant.Service, offers *offer.Service, invitations *invitation.Service) *Service {
	s := &Service{Deps: deps, accounts: accounts, grants: grants, offers: offers, invitations: invitations}
	grants.UsedBy(grant.Use{One: "request", Many: "requests", Count: "SELECT count(*) FROM requests WHERE type_id = ?"})
	return s
}

// ApproveGranted approves the request, if any, that a new grant answers. A grant that is only history answers none,
// nor does a restored one answer a request to renew it.
func (s *Service) ApproveGranted(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		answered := Request{PersonID: e.Person, TypeID: e.CredentialType, Status: Approved}
		err := db.Now(ctx, tx, db.Statement{
			Doing: "approve the request that the grant answers",
			SQL: `UPDATE requests r SET status = 'approved', resolved_at = $1, grant_id = g.id, resolved_by = g.granted_by, waiting_on_requester = false
				FROM grants g WHERE g.id = $2 AND r.person_id = $3 AND r.type_id = $4 AND r.status = 'pending' AND r.corrects_id IS NULL
					AND g.status = 'active' AND NOT (r.renewal AND g.restores_id IS NOT NULL) RETURNING r.id::text, r.comment`,
			Args: []any{e.At, e.Subject, e.Person, e.CredentialType},
			Read: db.Row(&answered.ID, &answered.Comment),
		})
		if err != nil {
			return err
		}
		if answered.ID == "" {
			continue
		}
		if err := s.Events.Record(ctx, tx, e.Source, answered.decided()); err != nil {
			return err
		}
	}
	return nil
}
