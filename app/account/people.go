package account

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/core"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/app/fault"
	"github.com/laurel-portal/laurel/app/id"
	"github.com/laurel-portal/laurel/app/mail"
	"github.com/laurel-portal/laurel/app/words"
	"github.com/laurel-portal/laurel/db"
)

// Details are the parts of a person that an admin edits. Only the name is needed.
type Details struct{ Name, Email, ExternalID string }

func (d *Details) check(c *fault.Check) {
	d.Name = c.Required("name", "person's name", d.Name, maxName)
	if d.Email = strings.TrimSpace(d.Email); d.Email != "" {
		c.Email("email", d.Email)
	}
	d.ExternalID = CheckExternalID(c, "external_id", d.ExternalID)
}

// CheckExternalID checks and trims an optional external id.
func CheckExternalID(c *fault.Check, field, value string) string {
	value = c.Line(field, "external id", value, 200)
	if strings.HasPrefix(value, "did:key:") { // it could pass for another person's user_id
		c.Add(field, "The external id cannot be a did:key, since Laurel gives those out itself.")
	}
	return value
}

// NewPerson describes someone whom an admin adds.
type NewPerson struct {
	Details
	Access
	Welcome  bool // mail them where to sign in
	Operator bool // honoured only for the system
}

// CreatePerson adds someone to the organisation.
func (s *Service) CreatePerson(ctx context.Context, by Actor, in NewPerson) (Person, error) {
	if err := by.Require(Admin); err != nil {
		return Person{}, err
	}
	var c fault.Check
	in.Details.check(&c)
	in.Access.check(&c)
	if in.Email == "" && len(in.Roles) > 0 {
		c.Add("email", "Enter the email address: someone with a role needs one to sign in.")
	}
	if err := c.Err(); err != nil {
		return Person{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Person, error) {
		p, err := s.Insert(ctx, tx, by.Source(), Person{
			Name: in.Name, Email: in.Email, ExternalID: in.ExternalID, Roles: in.Roles, Operator: in.Operator && by.Person == "",
		})
		if err != nil {
			return p, err
		}
		if err := s.setScopes(ctx, tx, by, p.ID, in.Scopes); err != nil || !in.Welcome || p.Email == "" {
			return p, err
		}
		link, err := s.mintLink(ctx, tx, Link{Purpose: LinkSignIn, Org: p.Org, Person: p.ID, Email: p.Email}, welcomeLife)
		if err != nil {
			return p, err
		}
		return p, s.Write(ctx, tx, p.Org, p.Letter(topicAccount, mail.Message{
			Subject:    "You have been added to " + by.Org.Name,
			Heading:    "Welcome to " + by.Org.Name,
			Paragraphs: []string{by.Org.Name + " uses Laurel to keep track of who is qualified for what, and has made you an account."},
			Button:     mail.Button{Label: "Sign in", URL: link},
			Footnote:   "The link works once, for 3 days. After that, ask for a new one on the sign-in page.",
		}))
	})
}

// Letter addresses a message to the person.
func (p Person) Letter(topic mail.Topic, m mail.Message) mail.Message {
	m.Topic, m.Person, m.To, m.ToName = topic, p.ID, p.Email, p.Name
	return m
}

// UpdatePerson changes someone's details.
func (s *Service) UpdatePerson(ctx context.Context, by Actor, person id.Person, in Details) error {
	return s.administer(ctx, by, person, func(tx bun.Tx, p Person) error {
		var c fault.Check
		in.check(&c)
		if in.Email == "" && len(p.Roles) > 0 {
			c.Add("email", "Enter the email address: someone with a role needs one to sign in.")
		}
		if err := c.Err(); err != nil {
			return err
		}
		if err := by.RefuseOperatorTakeover(p, in.Email); err != nil {
			return err
		}
		if err := dropEmailChange(ctx, tx, p.ID); err != nil {
			return err
		}
		p.Name, p.Email, p.ExternalID = in.Name, in.Email, in.ExternalID
		return s.Save(ctx, tx, by.Source(), &p)
	})
}

// RefuseOperatorTakeover refuses a change of address that would give the actor rights they lack, since whoever reads someone's mail
// can sign in as them: an admin would become the operator, and a token for the access API would become staff.
func (a Actor) RefuseOperatorTakeover(p Person, email string) error {
	switch {
	case strings.EqualFold(p.Email, email):
	case p.Operator && !a.Operator && a.Person != "":
		return fault.Field("email", "Only an operator can change an operator's email address.")
	case len(a.TokenScopes) > 0 && (p.Operator || slices.ContainsFunc([]Role{Admin, Issuer, Auditor}, p.Holds)):
		return fault.Field("email", "A token cannot change the email address of an admin, an issuer or an auditor. An admin can, on the person's page.")
	}
	return nil
}

// SetDisabled shuts a person out, ending their sessions and tokens at once, or lets them back in.
func (s *Service) SetDisabled(ctx context.Context, by Actor, person id.Person, disabled bool) error {
	return s.administer(ctx, by, person, func(tx bun.Tx, p Person) error { return s.Disable(ctx, tx, by, &p, disabled) })
}

// Disable is SetDisabled inside a transaction, for a person whom the caller has locked.
func (s *Service) Disable(ctx context.Context, tx bun.Tx, by Actor, p *Person, disabled bool) error {
	if p.Disabled() == disabled {
		return nil
	}
	p.DisabledAt, p.UpdatedAt = time.Time{}, s.Now()
	happened := PersonEnabled
	if disabled {
		if err := keepAnAdmin(ctx, tx, *p); err != nil {
			return err
		}
		p.DisabledAt, happened = s.Now(), PersonDisabled
		for _, table := range []string{"sessions", "api_tokens", "account_links"} {
			if _, err := tx.NewDelete().Table(table).Where("person_id = ?", p.ID).Exec(ctx); err != nil {
				return err
			}
		}
	}
	if _, err := tx.NewUpdate().Model(p).Column("disabled_at", "updated_at").WherePK().Exec(ctx); err != nil {
		return err
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: happened, Person: p.ID})
}

// administer runs an admin's change to a locked person.
func (s *Service) administer(ctx context.Context, by Actor, person id.Person, change func(bun.Tx, Person) error) error {
	if err := by.Require(Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error {
		p, err := LockPerson(ctx, tx, by.Org.ID, person)
		if err != nil {
			return err
		}
		if !p.ErasedAt.IsZero() {
			return fault.Conflict("This person has been erased, and cannot be changed.")
		}
		return change(tx, p)
	})
}

// Person returns oneself, or for staff anyone in the organisation.
func (s *Service) Person(ctx context.Context, by Actor, person id.Person) (Person, error) {
	if person != by.Person {
		if err := by.Require(Issuer, Auditor); err != nil {
			return Person{}, err
		}
	}
	return LoadPerson(ctx, s.DB, by.Org.ID, person)
}

// PersonByEmail finds someone for staff.
func (s *Service) PersonByEmail(ctx context.Context, by Actor, email string) (Person, error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return Person{}, err
	}
	return LoadPersonByEmail(ctx, s.DB, by.Org.ID, email)
}

// PersonByUserID finds someone for staff, by external id or did:key.
func (s *Service) PersonByUserID(ctx context.Context, by Actor, userID string) (Person, error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return Person{}, err
	}
	if strings.TrimSpace(userID) == "" || !fault.IsText(userID) {
		return Person{}, fault.Field("user_id", "user_id must be a person's external id or did:key.")
	}
	return onePerson(ctx, s.DB.NewSelect(), by.Org.ID, "did = ?0 OR external_id = ?0", userID)
}

// PeopleFilter narrows the list of people.
type PeopleFilter struct {
	Search   string
	Role     Role
	Disabled bool // only those who are
}

// People lists the organisation's people by name.
func (s *Service) People(ctx context.Context, by Actor, f PeopleFilter, w core.Window) (core.List[Person], error) {
	if err := by.Require(Issuer, Auditor); err != nil {
		return core.List[Person]{}, err
	}
	var people []Person
	query := s.DB.NewSelect().Model(&people).Where("org_id = ? AND erased_at IS NULL", by.Org.ID).
		Apply(Matching("p", f.Search)).OrderExpr("search, id")
	if f.Role != "" {
		query.Apply(holding(f.Role))
	}
	if f.Disabled {
		query.Where("disabled_at IS NOT NULL")
	}
	return core.Page(ctx, query, &people, w)
}

// Matching narrows a query to the people, under alias, whose name, email or external id holds every word of text.
func Matching(alias, text string) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		found := strings.Fields(words.Fold(text))
		for _, word := range found[:min(len(found), 10)] {
			q.Where("?.search LIKE ?", bun.Ident(alias), "%"+db.Like(word)+"%")
		}
		return q
	}
}

func holding(role Role) func(*bun.SelectQuery) *bun.SelectQuery {
	return func(q *bun.SelectQuery) *bun.SelectQuery {
		return q.Where("p.roles <> '{}' AND p.roles @> ARRAY[?]", role) // the first half picks the partial index
	}
}

// Reachable returns the enabled people in a role who have an email. With a type, only issuers who have that scope.
func Reachable(ctx context.Context, q bun.IDB, org id.Org, role Role, scope id.Type) ([]Person, error) {
	var people []Person
	query := q.NewSelect().Model(&people).Apply(holding(role)).Where("org_id = ? AND disabled_at IS NULL AND email IS NOT NULL", org)
	if scope != "" {
		query.Where("id IN (SELECT person_id FROM issuer_scopes WHERE type_id = ?)", scope)
	}
	return people, query.Order("search").Scan(ctx)
}
