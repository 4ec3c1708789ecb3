package grant

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Types lists an organisation's types. They are public: wallets read them in the issuer's metadata.
func (s *Service) Types(ctx context.Context, org id.Org) ([]Type, error) {
	return LoadTypes(ctx, s.DB, org)
}

// Type finds a type by its value.
func (s *Service) Type(ctx context.Context, org id.Org, value string) (Type, error) {
	return LoadTypeByValue(ctx, s.DB, org, value)
}

// TypesWhere lists the actor's organisation's types that pass a test, such as by.MayIssue.
func (s *Service) TypesWhere(ctx context.Context, by account.Actor, keep func(id.Type) bool) ([]Type, error) {
	types, err := s.Types(ctx, by.Org.ID)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(types, func(t Type) bool { return !keep(t.ID) }), nil
}

// TypeIDs turns values into ids. An unknown value is blamed on field. Nil stays nil.
func (s *Service) TypeIDs(ctx context.Context, org id.Org, field string, values []string) ([]id.Type, error) {
	types, err := s.Types(ctx, org)
	if err != nil {
		return nil, err
	}
	if values == nil {
		return nil, nil
	}
	ids := make([]id.Type, len(values))
	for i, value := range values {
		found := slices.IndexFunc(types, func(t Type) bool { return t.Value == value })
		if found < 0 {
			return nil, fault.Field(field, "There is no credential type with the value %q.", value)
		}
		ids[i] = types[found].ID
	}
	return ids, nil
}

// Issuable finds a type that the actor may issue.
func (s *Service) Issuable(ctx context.Context, by account.Actor, value string) (Type, error) {
	if err := by.Require(account.Issuer); err != nil {
		return Type{}, err
	}
	t, err := s.Type(ctx, by.Org.ID, value)
	if err != nil {
		return t, err
	}
	return t, t.RequireIssuer(by)
}

// RequireIssuer refuses an actor who may not issue the type.
func (t Type) RequireIssuer(by account.Actor) error {
	if !by.MayIssue(t.ID) {
		return fault.Forbidden("%s is not one of the types you issue. An admin can add it to your scopes.", t.Label)
	}
	return nil
}

// RequireReader refuses an actor who may not see what was issued of the type.
func (t Type) RequireReader(by account.Actor) error {
	if by.MayRead(t.ID) {
		return nil
	}
	return t.RequireIssuer(by)
}

// CreateType adds a type.
func (s *Service) CreateType(ctx context.Context, by account.Actor, in TypeInput) (Type, error) {
	if err := by.Require(account.Admin); err != nil {
		return Type{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Type, error) { return s.InsertType(ctx, tx, by, in) })
}

// InsertType is CreateType inside a transaction. The caller has authorised it.
func (s *Service) InsertType(ctx context.Context, tx bun.Tx, by account.Actor, in TypeInput) (_ Type, err error) {
	t := Type{ID: id.New[id.Type](), Org: by.Org.ID, Value: in.Value, CreatedAt: s.Now(), UpdatedAt: s.Now()}
	var c fault.Check
	in.apply(&c, &t)
	if !valuePattern.MatchString(t.Value) && (t.Value != "" || t.Label != "") {
		c.Add("value", "The value must be 1 to 64 lower-case letters, digits and underscores, such as first_aid.")
	}
	if err := c.Err(); err != nil {
		return Type{}, err
	}
	t.Image, err = in.Image.Apply(ctx, tx, "image", "", t.Org, by.Person, t.CreatedAt)
	if err != nil {
		return t, err
	}
	_, err = tx.NewInsert().Model(&t).Exec(ctx)
	if db.IsUnique(err, "credential_types_value") {
		return t, fault.Field("value", "A type with the value %s already exists.", t.Value)
	}
	if err != nil {
		return t, fmt.Errorf("store the credential type: %w", err)
	}
	return t, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TypeCreated, CredentialType: t.ID})
}

// UpdateType edits a type: edit is given its present state. Existing grants keep their claims and expiry.
func (s *Service) UpdateType(ctx context.Context, by account.Actor, value string, edit func(*TypeInput)) (Type, error) {
	if err := by.Require(account.Admin); err != nil {
		return Type{}, err
	}
	return db.InTx(ctx, s.DB, func(tx bun.Tx) (Type, error) {
		t, err := typeByValue(ctx, tx.NewSelect().For("NO KEY UPDATE"), by.Org.ID, value)
		if err != nil {
			return t, err
		}
		in := t.Input()
		edit(&in)
		var c fault.Check
		in.apply(&c, &t)
		if in.Value != t.Value {
			c.Add("value", "A type's value cannot be changed, because issued credentials name it.")
		}
		if err := c.Err(); err != nil {
			return t, err
		}
		t.UpdatedAt = s.Now()
		t.Image, err = in.Image.Apply(ctx, tx, "image", t.Image, t.Org, by.Person, t.UpdatedAt)
		if err != nil {
			return t, err
		}
		if _, err := tx.NewUpdate().Model(&t).WherePK().Exec(ctx); err != nil {
			return t, fmt.Errorf("save the credential type: %w", err)
		}
		return t, s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TypeUpdated, CredentialType: t.ID})
	})
}

// InUse marks the refusal to delete a type that something refers to.
const InUse fault.Code = "in_use"

// DeleteType removes a type that nothing refers to.
func (s *Service) DeleteType(ctx context.Context, by account.Actor, value string) error {
	if err := by.Require(account.Admin); err != nil {
		return err
	}
	return db.Do(ctx, s.DB, func(tx bun.Tx) error { return s.RemoveType(ctx, tx, by, value) })
}

// RemoveType is DeleteType inside a transaction. The caller has authorised it.
func (s *Service) RemoveType(ctx context.Context, tx bun.Tx, by account.Actor, value string) error {
	t, err := typeByValue(ctx, tx.NewSelect().For("UPDATE"), by.Org.ID, value)
	if err != nil {
		return err
	}
	uses, err := s.usesOf(ctx, tx, t.ID)
	if err != nil {
		return err
	}
	if len(uses) > 0 {
		return fault.Invalid("%s cannot be deleted, because it is in use: %s.", t.Label, strings.Join(uses, ", ")).WithCode(InUse)
	}
	_, err = tx.NewDelete().Model(&t).WherePK().Exec(ctx)
	if db.IsForeignKey(err) {
		return fault.Invalid("%s cannot be deleted, because it is in use.", t.Label).WithCode(InUse)
	}
	if err != nil {
		return fmt.Errorf("delete the credential type: %w", err)
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: TypeDeleted, CredentialType: t.ID, Note: t.Label})
}
