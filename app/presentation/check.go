package presentation

import (
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

const (
	// Life is how long a check can be answered.
	Life = 10 * time.Minute
	// MaxRefusals end a check. Until then a holder who picked the wrong credential can try again.
	MaxRefusals = 10
)

// CheckID names a check.
type CheckID = id.Of[Check]

// Status is where a check stands.
type Status string

const (
	Waiting Status = "waiting"
	Passed  Status = "verified"
	Refused Status = "refused" // the latest answer was; another may follow while the check is Open
	Expired Status = "expired" // nobody answered
)

// Check is one request to a wallet, and what came of it.
type Check struct {
	bun.BaseModel `bun:"table:presentation_checks,alias:c"`

	ID          CheckID       `bun:"id,pk"`
	OrgID       id.Org        `bun:"org_id"`
	TypeID      id.Type       `bun:"type_id,nullzero"` // empty if the query is not for just one type
	Invitation  id.Invitation `bun:"invitation_id,nullzero"`
	Query       dcql.Query    `bun:"query,type:text"`
	Status      Status        `bun:"status"` // with expiry applied, when read through this package
	Refusals    int           `bun:"refusals"`
	RefusalCode fault.Code    `bun:"refusal_code,nullzero"`
	RefusalKey  message.Key   `bun:"refusal,nullzero"`
	RefusalArgs refusalArgs   `bun:"refusal_args,type:jsonb,nullzero"`
	Refusal     string        `bun:"-"` // RefusalMessage in English
	CreatedByID id.Person     `bun:"created_by,nullzero"`
	CreatedAt   time.Time     `bun:"created_at"`
	ExpiresAt   time.Time     `bun:"expires_at"`
	ReadAt      time.Time     `bun:"read_at,nullzero"` // when a wallet first fetched the request
	AnsweredAt  time.Time     `bun:"answered_at,nullzero"`
	Open        bool          `bun:"-"` // whether a wallet can still answer

	Org       account.Org    `bun:"rel:belongs-to,join:org_id=id"`
	Type      grant.Type     `bun:"rel:belongs-to,join:type_id=id"`
	CreatedBy account.Person `bun:"rel:belongs-to,join:created_by=id"`
	Presented []Presented    `bun:"rel:has-many,join:id=check_id"`
}

// Presented is a verified credential, with only the claims that were asked for.
type Presented struct {
	bun.BaseModel `bun:"table:presented_credentials,alias:presented"`

	Check    CheckID       `bun:"check_id,pk"`
	Position int           `bun:"position,pk"`
	PersonID id.Person     `bun:"person_id"`
	GrantID  id.Grant      `bun:"grant_id"`
	TypeID   id.Type       `bun:"type_id"`
	Format   format.Format `bun:"format"`
	Claims   grant.Claims  `bun:"claims,type:jsonb"`

	Person account.Person `bun:"rel:belongs-to,join:person_id=id"`
	Grant  grant.Grant    `bun:"rel:belongs-to,join:grant_id=id"`
	Type   grant.Type     `bun:"rel:belongs-to,join:type_id=id"`
}

// derive sets the fields that are not stored, and applies expiry.
func (c *Check) derive(now time.Time) {
	c.Refusal = c.RefusalMessage().String()
	c.Open = c.Status != Passed && c.Refusals < MaxRefusals && now.Before(c.ExpiresAt)
	if c.Status == Waiting && !c.Open {
		c.Status = Expired
	}
}

func (c Check) event(happened event.Type) event.Event {
	return event.Event{Type: happened, CredentialType: c.TypeID, Invitation: c.Invitation, Subject: string(c.ID)}
}

// Asked names the claims that the check asks for.
func (c Check) Asked() (names []string) {
	for _, wanted := range c.Query.Credentials {
		names = append(names, wanted.ClaimNames()...)
	}
	return names
}

func withParts(q *bun.SelectQuery) *bun.SelectQuery {
	return q.Relation("Org").Relation("Type").Relation("CreatedBy").
		Relation("Presented", func(q *bun.SelectQuery) *bun.SelectQuery { return q.Order("position") }).
		Relation("Presented.Person").Relation("Presented.Grant").Relation("Presented.Type")
}

func (s *Service) one(ctx context.Context, query *bun.SelectQuery) (c Check, err error) {
	err = query.Model(&c).Apply(withParts).Limit(1).Scan(ctx)
	if err != nil {
		return Check{}, fault.IfMissing(fmt.Errorf("load the check: %w", err), "There is no such check.")
	}
	c.derive(s.Now())
	return c, nil
}

// Load reads a check with its result. The caller has authorised it.
func (s *Service) Load(ctx context.Context, q bun.IDB, org id.Org, check CheckID) (Check, error) {
	return s.one(ctx, q.NewSelect().Where("c.org_id = ? AND c.id = ?", org, check))
}

// Latest reads the check of an invitation on which something last happened. The caller has authorised it.
func (s *Service) Latest(ctx context.Context, q bun.IDB, invitation id.Invitation) (Check, error) {
	return s.one(ctx, q.NewSelect().Where("c.invitation_id = ?", invitation).OrderExpr("coalesce(c.answered_at, c.created_at) DESC"))
}

// AskedByChecker reports whether the actor is a checker, and this is a check of theirs that asks for no claims.
func (c Check) AskedByChecker(by account.Actor) bool {
	return by.Holds(account.Checker) && c.CreatedByID == by.Person && c.TypeID != "" && len(c.Asked()) == 0
}

// Get returns a check to staff who may read its type, and to the checker who asked for it.
func (s *Service) Get(ctx context.Context, by account.Actor, check CheckID) (Check, error) {
	c, err := s.Load(ctx, s.DB, by.Org.ID, check)
	if err != nil {
		return c, err
	}
	if c.AskedByChecker(by) {
		return c, nil
	}
	if c.TypeID == "" {
		return c, by.Require(account.Auditor)
	}
	return c, c.Type.RequireReader(by)
}

// Filter narrows the list of checks.
type Filter struct {
	Type       id.Type
	Invitation id.Invitation
	Status     Status
}

// List returns the checks that the actor may read, the newest first. Those of invitations appear once they are answered.
func (s *Service) List(ctx context.Context, by account.Actor, f Filter, w paging.Window) (paging.List[Check], error) {
	if err := by.Require(account.Issuer, account.Auditor); err != nil {
		return paging.List[Check]{}, err
	}
	var checks []Check
	now := s.Now()
	query := s.DB.NewSelect().Model(&checks).Apply(withParts, by.Readable("c.type_id")).
		Where("c.org_id = ? AND (c.invitation_id IS NULL OR c.status <> 'waiting')", by.Org.ID)
	if f.Type != "" {
		query.Where("c.type_id = ?", f.Type)
	}
	if f.Invitation != "" {
		query.Where("c.invitation_id = ?", f.Invitation)
	}
	switch f.Status {
	case "":
	case Waiting:
		query.Where("c.status = 'waiting' AND c.expires_at > ?", now)
	case Expired:
		query.Where("c.status = 'waiting' AND c.expires_at <= ?", now)
	case Passed, Refused:
		query.Where("c.status = ?", f.Status)
	default:
		return paging.List[Check]{}, fault.Field("status", "The status must be waiting, verified, refused or expired.")
	}
	list, err := paging.Page(ctx, query.Order("c.created_at DESC", "c.id DESC"), &checks, w)
	if err != nil {
		return list, fmt.Errorf("list checks: %w", err)
	}
	for i := range list.Items {
		list.Items[i].derive(now)
	}
	return list, nil
}

// OfInvitation returns a check to the holder of the invitation that started it.
func (s *Service) OfInvitation(ctx context.Context, invitation id.Invitation, check CheckID) (Check, error) {
	return s.one(ctx, s.DB.NewSelect().Where("c.id = ? AND c.invitation_id = ?", check, invitation))
}
