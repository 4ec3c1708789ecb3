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

// Events of this package. Both have the request as their subject, and Decided has its new status as its code.
var (
	Created = event.Define("request.created", "Credential requested")
	Decided = event.Define("request.decided", "Request decided")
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

// ApproveGranted approves the request, if any, that a new grant answers.
func (s *Service) ApproveGranted(ctx context.Context, tx bun.Tx, events []event.Event) error {
	for _, e := range events {
		answered := Request{PersonID: e.Person, TypeID: e.CredentialType, Status: Approved}
		err := db.Now(ctx, tx, db.Statement{
			Doing: "approve the request that the grant answers",
			SQL: `UPDATE requests SET status = 'approved', resolved_at = $1, grant_id = $2, resolved_by = (SELECT granted_by FROM grants WHERE id = $2)
				WHERE person_id = $3 AND type_id = $4 AND status = 'pending' RETURNING id::text, comment`,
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
