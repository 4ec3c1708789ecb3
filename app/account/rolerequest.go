package account

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// RequestableRoles are those that people may ask for.
var RequestableRoles = []Role{Improver, Issuer, Proposer}

// RoleStatus is where a request for a role stands.
type RoleStatus string

const (
	RolePending  RoleStatus = "pending"
	RoleApproved RoleStatus = "approved"
	RoleRefused  RoleStatus = "rejected"
)

// RoleRequest is a person's latest request for one role.
type RoleRequest struct {
	bun.BaseModel `bun:"table:role_requests,alias:rr"`

	PersonID    id.Person  `bun:"person_id,pk"`
	Role        Role       `bun:"role,pk"`
	Org         id.Org     `bun:"org_id"`
	Status      RoleStatus `bun:"status"`
	FirstName   string     `bun:"first_name"`
	LastName    string     `bun:"last_name"`
	Affiliation string     `bun:"affiliation"`
	Contact     string     `bun:"contact"`
	RequestedAt time.Time  `bun:"requested_at"`
	DecidedAt   time.Time  `bun:"decided_at,nullzero"`
	DecidedBy   id.Person  `bun:"decided_by,nullzero"`

	Person Person `bun:"rel:belongs-to,join:person_id=id"`
}

// RoleInput is what someone says of themselves when they ask. It never changes their account:
// the contact address, in particular, is not confirmed.
type RoleInput struct {
	Role                                      Role
	FirstName, LastName, Affiliation, Contact string
}

// RequestRole asks the admins for a role. Improvers are approved at once, unless the organisation
// has chosen otherwise or an admin has turned this person down before.
func (s *Service) RequestRole(ctx context.Context, by Actor, in RoleInput) (RoleRequest, error) {
	var c fault.Check
	if !slices.Contains(RequestableRoles, in.Role) {
		c.Add("role", "You can ask to be an improver, an issuer or a proposer.")
	}
	in.FirstName = c.Line("first_name", "first name", in.FirstName, 100)
	in.LastName = c.Line("last_name", "last name", in.LastName, 100)
	in.Affiliation = c.Line("organization", "team or organisation", in.Affiliation, 200)
	in.Contact = strings.TrimSpace(in.Contact)
	if in.Contact != "" {
		in.Contact = c.Email("email", in.Contact)
	}
	if err := c.Err(); err != nil {
		return RoleRequest{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (RoleRequest, error) {
		p, err := LockPerson(ctx, tx, by.Org.ID, by.Person)
		if err != nil {
			return RoleRequest{}, err
		}
		if p.Holds(in.Role) {
			return RoleRequest{}, fault.Conflict(roleWordings[in.Role].held)
		}
		return s.askForRole(ctx, tx, by.Org, &p, in)
	})
}

func (s *Service) askForRole(ctx context.Context, tx bun.Tx, org Org, p *Person, in RoleInput) (RoleRequest, error) {
	earlier, err := loadRoleRequest(ctx, tx, *p, in.Role)
	if err != nil {
		return earlier, err
	}
	r := RoleRequest{
		PersonID: p.ID, Role: in.Role, Org: p.Org, Status: RolePending, RequestedAt: s.Now(),
		FirstName: in.FirstName, LastName: in.LastName, Affiliation: in.Affiliation, Contact: in.Contact,
	}
	if _, err := tx.NewInsert().Model(&r).On("CONFLICT (person_id, role) DO UPDATE").Exec(ctx); err != nil {
		return r, fmt.Errorf("store role request: %w", err)
	}
	switch {
	case in.Role == Improver && !org.ImproverApproval && earlier.Status == "":
		err = s.setRole(ctx, tx, p.source(), p, Improver, true)
	case earlier.Status != RolePending: // asking again while waiting mails nobody twice
		err = s.tellAdmins(ctx, tx, *p, in.Role)
	}
	if err != nil {
		return r, err
	}
	return loadRoleRequest(ctx, tx, *p, in.Role)
}

func (s *Service) tellAdmins(ctx context.Context, tx bun.Tx, p Person, role Role) error {
	admins, err := Reachable(ctx, tx, p.Org, Admin, "")
	if err != nil {
		return err
	}
	asks := s.Language.Say(roleWordings[role].asked, p.DisplayName())
	facts := []mail.Fact{
		{Label: s.Language.Say("Name"), Value: p.DisplayName().In(s.Language)},
		{Label: s.Language.Say("Email"), Value: p.Email},
	}
	err = s.Write(ctx, tx, p.Org, slice.Map(admins, func(admin Person) mail.Message {
		return admin.Letter(topicAccount, mail.Message{
			Subject: asks, Heading: asks,
			Facts:    facts,
			Button:   mail.Button{Label: s.Language.Say("Decide"), URL: s.Site.URL(address.RoleRequests)},
			Footnote: s.Language.Say("You get this because you are an admin."),
		})
	})...)
	if err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, p.source(), event.Event{Type: RoleRequested, Person: p.ID, Code: string(role)})
}

// loadRoleRequest gives a request without a status to someone who never asked.
func loadRoleRequest(ctx context.Context, q bun.IDB, p Person, role Role) (RoleRequest, error) {
	r := RoleRequest{PersonID: p.ID, Role: role}
	err := q.NewSelect().Model(&r).WherePK().Scan(ctx)
	r.Person = p
	if db.IsMissing(err) {
		return r, nil
	}
	if err != nil {
		return r, fmt.Errorf("load role request: %w", err)
	}
	return r, nil
}

// markRoleRequest records a decision, also for someone who never asked, so that joining again cannot undo a removal.
func (s *Service) markRoleRequest(ctx context.Context, tx bun.Tx, source event.Source, person id.Person, role Role, status RoleStatus) error {
	if !slices.Contains(RequestableRoles, role) {
		return nil
	}
	r := RoleRequest{PersonID: person, Role: role, Org: source.Org, Status: status, RequestedAt: s.Now()}
	if status != RolePending {
		r.DecidedAt, r.DecidedBy = s.Now(), source.Actor
	}
	_, err := tx.NewInsert().Model(&r).On("CONFLICT (person_id, role) DO UPDATE").
		Set("status = EXCLUDED.status, decided_at = EXCLUDED.decided_at, decided_by = EXCLUDED.decided_by").Exec(ctx)
	if err != nil {
		return fmt.Errorf("mark role request: %w", err)
	}
	return nil
}

// DecideRole sets where a person stands with a role: they hold it exactly when it is approved.
func (s *Service) DecideRole(ctx context.Context, by Actor, person id.Person, role Role, status RoleStatus) (r RoleRequest, err error) {
	err = s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error {
		if !slices.Contains(RequestableRoles, role) {
			return fault.Field("role", "The role must be improver, issuer or proposer.")
		}
		if status != RolePending && status != RoleApproved && status != RoleRefused {
			return fault.Field("status", "The status must be pending, approved or rejected.")
		}
		if status == RoleApproved {
			if err := s.requireRecentToPromote(by, p, role); err != nil {
				return err
			}
		}
		earlier, err := loadRoleRequest(ctx, tx, p, role)
		if err != nil {
			return err
		}
		if err := s.setRole(ctx, tx, by.Source(), &p, role, status == RoleApproved); err != nil {
			return err
		}
		if err := s.markRoleRequest(ctx, tx, by.Source(), p.ID, role, status); err != nil {
			return err
		}
		r, err = loadRoleRequest(ctx, tx, p, role)
		if err != nil {
			return err
		}
		if earlier.Status != RolePending || status == RolePending {
			return nil
		}
		return s.tellDecision(ctx, tx, by, r)
	})
	return r, err
}

func (s *Service) tellDecision(ctx context.Context, tx bun.Tx, by Actor, r RoleRequest) error {
	news := s.Language.Say(roleWordings[r.Role].approved, by.Org.Name)
	if r.Status == RoleRefused {
		news = s.Language.Say(roleWordings[r.Role].rejected)
		if err := s.Events.Record(ctx, tx, by.Source(), event.Event{Type: RoleRejected, Person: r.PersonID, Code: string(r.Role)}); err != nil {
			return err
		}
	}
	if r.Person.Email == "" {
		return nil
	}
	decided := s.Language.Say("An admin has decided your request.")
	if by.Name != "" {
		decided = s.Language.Say("%s has decided your request.", by.Name)
	}
	return s.Write(ctx, tx, r.Org, r.Person.Letter(topicAccount, mail.Message{
		Subject: news, Heading: news,
		Paragraphs: []string{decided},
		Button:     mail.Button{Label: s.Language.Say("Open Laurel"), URL: s.Site.URL("/")},
	}))
}

// RoleFilter narrows the list of role requests.
type RoleFilter struct {
	Role   Role
	Status RoleStatus
	Search string
}

// RoleRequests lists who asked for or holds the requestable roles, the waiting ones first.
// Someone who was given a role without asking is listed as approved.
func (s *Service) RoleRequests(ctx context.Context, by Actor, f RoleFilter, w paging.Window) (paging.List[RoleRequest], error) {
	if err := by.Require(Admin); err != nil {
		return paging.List[RoleRequest]{}, err
	}
	var requests []RoleRequest
	query := s.DB.NewSelect().Model(&requests).Relation("Person").Where("rr.org_id = ?", by.Org.ID).
		Apply(Matching("person", f.Search)).OrderExpr("rr.status <> 'pending', rr.requested_at, rr.person_id")
	if f.Role != "" {
		query.Where("rr.role = ?", f.Role)
	}
	if f.Status != "" {
		query.Where("rr.status = ?", f.Status)
	}
	return paging.Page(ctx, query, &requests, w)
}

// MyRoleRequests returns where the actor stands with each role they asked for.
func (s *Service) MyRoleRequests(ctx context.Context, by Actor) (map[Role]RoleStatus, error) {
	var requests []RoleRequest
	err := s.DB.NewSelect().Model(&requests).Where("person_id = ?", by.Person).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list own role requests: %w", err)
	}
	statuses := map[Role]RoleStatus{}
	for _, r := range requests {
		statuses[r.Role] = r.Status
	}
	return statuses, nil
}

// WaitingRoleRequests counts those that an admin has yet to decide.
func (s *Service) WaitingRoleRequests(ctx context.Context, by Actor) (int, error) {
	n, err := s.DB.NewSelect().Model((*RoleRequest)(nil)).Where("org_id = ? AND status = ?", by.Org.ID, RolePending).Count(ctx)
	if err != nil {
		return 0, fmt.Errorf("count role requests: %w", err)
	}
	return int(n), nil
}
