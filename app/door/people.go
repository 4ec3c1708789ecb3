package door

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// CreatePerson adds someone without a role: edit is given an enabled person and nothing more. With a refused PIN, nobody is added.
func (s *Service) CreatePerson(ctx context.Context, by account.Actor, edit func(*PersonInput)) (Person, error) {
	if err := by.Require(account.Admin); err != nil {
		return Person{}, err
	}
	in := PersonInput{Enabled: true}
	edit(&in)
	var checked account.Person
	details, err := in.apply(by.Org, &checked)
	if err != nil {
		return Person{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Person, error) {
		p, err := s.accounts.Insert(ctx, tx, by.Source(), checked)
		if err != nil {
			return Person{}, err
		}
		return s.saveRest(ctx, tx, by, p, details, in)
	})
}

// UpdatePerson changes someone: edit is given their present state.
func (s *Service) UpdatePerson(ctx context.Context, by account.Actor, person id.Person, edit func(*PersonInput)) (updated Person, err error) {
	err = s.accounts.Administer(ctx, by, person, func(tx bun.Tx, p account.Person) error {
		saved, err := loadDetails(ctx, tx, p.ID)
		if err != nil {
			return err
		}
		in := inputOf(p, saved[p.ID])
		edit(&in)
		if onlyProposes(p) && len(by.TokenScopes) > 0 && fault.IsEmail(fault.CleanEmail(in.Email)) {
			in.Email = p.Email // such a call has always succeeded, and may also be shutting their doors
		}
		if err := s.accounts.RefuseTakeover(by, p, fault.CleanEmail(in.Email)); err != nil {
			return err
		}
		details, err := in.apply(by.Org, &p)
		if err != nil {
			return err
		}
		if err := s.accounts.Save(ctx, tx, by.Source(), &p); err != nil {
			return err
		}
		details.Enabled = saved[p.ID].Enabled
		updated, err = s.saveRest(ctx, tx, by, p, details, in)
		return err
	})
	return updated, err
}

func onlyProposes(p account.Person) bool {
	return p.Holds(account.Proposer) && !p.Operator && !slices.ContainsFunc([]account.Role{account.Admin, account.Issuer, account.Auditor}, p.Holds)
}

// saveRest stores all of the input that is not in the person's own row.
func (s *Service) saveRest(ctx context.Context, tx bun.Tx, by account.Actor, p account.Person, details Details, in PersonInput) (Person, error) {
	details.PersonID = p.ID
	if _, err := tx.NewInsert().Model(&details).On("CONFLICT (person_id) DO UPDATE").Returning("NULL").Exec(ctx); err != nil {
		return Person{}, fmt.Errorf("save access details: %w", err)
	}
	if err := s.setEnabled(ctx, tx, by, &p, details, in.Enabled); err != nil {
		return Person{}, err
	}
	if in.PIN != nil {
		if err := s.setPIN(ctx, tx, by, p, strings.TrimSpace(*in.PIN)); err != nil {
			return Person{}, err
		}
	}
	return s.completeOne(ctx, tx, p)
}

func (s *Service) setPIN(ctx context.Context, tx bun.Tx, by account.Actor, p account.Person, pin string) error {
	c, held, err := heldOfKind(ctx, tx, p.ID, PIN)
	if err != nil {
		return err
	}
	switch {
	case pin == "" && !held:
		return nil
	case pin == "":
		return s.remove(ctx, tx, by.Source(), c)
	case held:
		return s.update(ctx, tx, by.Source(), &c, "pin", pin)
	}
	kinds, err := loadKinds(ctx, tx, p.Org)
	if err != nil {
		return err
	}
	_, err = s.insert(ctx, tx, by.Source(), p, kinds.Of(PIN), "pin", pin)
	return err
}
