package account

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/db"
)

// Details are the parts of a person that an admin edits. Only the name is needed.
type Details struct{ Name, Email, ExternalID string }

func (d *Details) check(c *fault.Check) {
	d.Name = c.Required("name", "person's name", d.Name, maxName)
	d.Email = strings.TrimSpace(d.Email)
	if d.Email != "" {
		d.Email = c.Email("email", d.Email)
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
	if err := s.requireRecentToPromote(by, Person{}, in.Roles...); err != nil {
		return Person{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Person, error) {
		p, err := s.Insert(ctx, tx, by.Source(), Person{
			Name: in.Name, Email: in.Email, ExternalID: in.ExternalID, Roles: in.Roles, Operator: in.Operator && by.Person == "",
		})
		if err != nil {
			return p, err
		}
		if err := s.setScopes(ctx, tx, by, p.ID, in.Scopes); err != nil {
			return p, err
		}
		if !in.Welcome || p.Email == "" {
			return p, nil
		}
		return p, s.welcome(ctx, tx, by.Org, p)
	})
}

func (s *Service) welcome(ctx context.Context, tx bun.Tx, org Org, p Person) error {
	link, err := s.mintLink(ctx, tx, Link{Purpose: LinkSignIn, Org: p.Org, Person: p.ID, Email: p.Email}, welcomeLife)
	if err != nil {
		return err
	}
	return s.Write(ctx, tx, p.Org, p.Letter(topicAccount, mail.Message{
		Subject:    s.Language.Say("You have been added to %s", org.Name),
		Heading:    s.Language.Say("Welcome to %s", org.Name),
		Paragraphs: []string{s.Language.Say("%s uses Laurel to keep track of who is qualified for what, and has made you an account.", org.Name)},
		Button:     mail.Button{Label: s.Language.Say("Sign in"), URL: link},
		Footnote:   s.Language.Say("The link works once, for 3 days. After that, ask for a new one on the sign-in page."),
	}))
}

// UpdatePerson changes someone's details.
func (s *Service) UpdatePerson(ctx context.Context, by Actor, person id.Person, in Details) error {
	return s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error {
		var c fault.Check
		in.check(&c)
		if in.Email == "" && len(p.Roles) > 0 {
			c.Add("email", "Enter the email address: someone with a role needs one to sign in.")
		}
		if err := c.Err(); err != nil {
			return err
		}
		if err := s.RefuseTakeover(by, p, in.Email); err != nil {
			return err
		}
		if err := dropEmailChange(ctx, tx, p.ID); err != nil {
			return err
		}
		p.Name = in.Name
		p.Email = in.Email
		p.ExternalID = in.ExternalID
		return s.Save(ctx, tx, by.Source(), &p)
	})
}

// RefuseTakeover guards a change of address, since whoever reads someone's mail can sign in as them. It refuses one
// that would give the actor rights they lack: an admin would become the operator, and a token for the access API staff.
func (s *Service) RefuseTakeover(by Actor, p Person, email string) error {
	if fault.SameEmail(p.Email, email) {
		return nil
	}
	switch {
	case p.Operator && !by.Operator && by.Person != "":
		return fault.Field("email", "Only an operator can change an operator's email address.")
	case len(by.TokenScopes) > 0 && p.IsStaff():
		return fault.Field("email", "A token cannot change the email address of staff. An admin can, on the person's page.")
	case p.ID == by.Person && by.Session != "":
		return fault.Field("email", "Change your own address under Your account, which checks that mail reaches the new one.")
	}
	return s.RequireRecent(by)
}

// SetDisabled shuts a person out, ending their sessions and tokens at once, or lets them back in.
func (s *Service) SetDisabled(ctx context.Context, by Actor, person id.Person, disabled bool) error {
	return s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error { return s.Disable(ctx, tx, by, &p, disabled) })
}

// Disable is SetDisabled inside a transaction, for a person whom the caller has locked.
func (s *Service) Disable(ctx context.Context, tx bun.Tx, by Actor, p *Person, disabled bool) error {
	if p.Disabled() == disabled {
		return nil
	}
	p.DisabledAt, p.UpdatedAt = time.Time{}, s.Now()
	happened := PersonEnabled
	if disabled {
		if err := KeepAnAdmin(ctx, tx, *p); err != nil {
			return err
		}
		p.DisabledAt = s.Now()
		happened = PersonDisabled
		if err := s.shutOut(ctx, tx, by.Source(), p.ID, "", BrowsersOnly); err != nil {
			return err
		}
		if err := endTokens(ctx, tx, p.ID); err != nil {
			return err
		}
	}
	if _, err := tx.NewUpdate().Model(p).Column("disabled_at", "updated_at").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("disable or enable person: %w", err)
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: happened, Person: p.ID})
}

// Administer runs an admin's change to a locked person, who has not been erased.
func (s *Service) Administer(ctx context.Context, by Actor, person id.Person, change func(bun.Tx, Person) error) error {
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
