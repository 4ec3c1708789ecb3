package review

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
)

// Status is where a request stands.
type Status string

const (
	Pending  Status = "pending"
	Approved Status = "approved"
	Denied   Status = "denied"
)

// Request is a person asking for a qualification.
type Request struct {
	bun.BaseModel `bun:"table:requests,alias:r"`

	ID           id.Request   `bun:"id,pk"`
	Org          id.Org       `bun:"org_id"`
	PersonID     id.Person    `bun:"person_id"`
	TypeID       id.Type      `bun:"type_id"`
	Status       Status       `bun:"status"`
	Note         string       `bun:"note"`
	grant.Facts               // these and the claims are as the requester gave them, and count only once an issuer confirms them
	Claims       grant.Claims `bun:"claims,type:jsonb"`
	Renewal      bool         `bun:"renewal"`
	RequestedAt  time.Time    `bun:"requested_at"`
	ResolvedAt   time.Time    `bun:"resolved_at,nullzero"`
	ResolvedByID id.Person    `bun:"resolved_by,nullzero"`
	Comment      string       `bun:"comment"`
	GrantID      id.Grant     `bun:"grant_id,nullzero"`
	Files        int          `bun:"files,scanonly"` // how many were attached as evidence

	Corrects   id.Grant `bun:"corrects_id,nullzero"`   // set if it asks to correct a grant, and not for a new one
	HolderName string   `bun:"holder_name"`            // the name that such a request asks for
	Changes    []string `bun:"changes,array,nullzero"` // the fields in which it differed from the grant when it was sent

	Revision int  `bun:"revision"`             // rises each time that its maker edits it
	Waiting  bool `bun:"waiting_on_requester"` // an issuer has asked for more
	// Withdrawn is set on a Denied request that its maker took back.
	Withdrawn bool `bun:"withdrawn"`
	// AfterRevocation is set if a revocation of the type stands against the requester.
	AfterRevocation bool `bun:"after_revocation,scanonly"`

	Person     account.Person `bun:"rel:belongs-to,join:person_id=id"`
	Type       grant.Type     `bun:"rel:belongs-to,join:type_id=id"`
	ResolvedBy account.Person `bun:"rel:belongs-to,join:resolved_by=id"`
}

// Plain reports whether the request can be approved as it stands, with nothing to read or fill in first.
func (r Request) Plain() bool {
	return r.Files == 0 && len(r.Claims) == 0 && r.Complete() && !r.NeedsReading()
}

// NeedsReading reports whether only the request's own page shows what approving it would mean.
func (r Request) NeedsReading() bool {
	return r.Facts != (grant.Facts{}) || r.Corrects != "" || r.AfterRevocation || r.Waiting
}

// Version differs whenever what an issuer would be approving does: the request, or the name of its maker.
func (r Request) Version() string { return fmt.Sprint(r.Revision, ":", r.Person.Name) }

// Complete reports whether the request has every claim that its type requires.
func (r Request) Complete() bool {
	for _, d := range r.Type.Claims {
		if _, given := r.Claims[d.Name]; d.Required && !given {
			return false
		}
	}
	return true
}

func (r Request) event(happened event.Type) event.Event {
	return event.Event{Type: happened, Person: r.PersonID, CredentialType: r.TypeID, Subject: string(r.ID)}
}

func (r Request) decided() event.Event {
	e := r.event(Decided)
	e.Code, e.Note = string(r.Status), r.Comment
	if r.Withdrawn {
		e.Code = "withdrawn"
	}
	return e
}

func withNames(q *bun.SelectQuery) *bun.SelectQuery {
	return q.ColumnExpr("r.*, (SELECT count(*) FROM request_evidence WHERE request_id = r.id) AS files").
		ColumnExpr("EXISTS (SELECT FROM grants g WHERE g.person_id = r.person_id AND g.type_id = r.type_id AND " + grant.RevocationStandsSQL + ") AS after_revocation").
		Relation("Person").Relation("Type").Relation("ResolvedBy")
}

// LoadRequest reads a request with its people and type. The caller has authorised it.
func LoadRequest(ctx context.Context, q bun.IDB, org id.Org, request id.Request) (Request, error) {
	var r Request
	err := q.NewSelect().Model(&r).Apply(withNames).Where("r.org_id = ? AND r.id = ?", org, request).Scan(ctx)
	return r, fault.IfMissing(err, "There is no such request.")
}

// RequirePending refuses a request that has been closed.
func (r Request) RequirePending() error {
	switch {
	case r.Status == Pending:
		return nil
	case r.Status == Approved:
		return fault.Conflict("This request has already been approved.")
	case r.Withdrawn:
		return fault.Conflict("This request has been withdrawn.")
	}
	return fault.Conflict("This request has already been denied.")
}

func save(ctx context.Context, tx bun.Tx, r *Request, columns ...string) error {
	if _, err := tx.NewUpdate().Model(r).Column(columns...).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("save the request: %w", err)
	}
	return nil
}
