package door

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
)

// Kind is a sort of access credential in one organisation. The access API calls it a credential type.
type Kind struct {
	bun.BaseModel `bun:"table:access_kinds,alias:k"`

	Number     int64   `bun:"number,pk,autoincrement"`
	Org        id.Org  `bun:"org_id"`
	Slug       Slug    `bun:"slug"`
	RequiredID id.Type `bun:"required_type_id,nullzero"`

	Required  grant.Type `bun:"rel:belongs-to,join:required_type_id=id"`
	Available bool       `bun:"-"` // false for HID until it is set up
}

// AddKinds gives a new organisation its kinds of access credential.
func AddKinds(ctx context.Context, tx bun.Tx, events []event.Event) error {
	var kinds []Kind
	for _, e := range events {
		kinds = append(kinds, slice.Map(Slugs, func(slug Slug) Kind { return Kind{Org: e.Org, Slug: slug} })...)
	}
	_, err := tx.NewInsert().Model(&kinds).Exec(ctx)
	if err != nil {
		return fmt.Errorf("add kinds of access credential: %w", err)
	}
	return nil
}

// Kinds are all of an organisation's.
type Kinds []Kind

// Of returns the kind with a slug.
func (ks Kinds) Of(slug Slug) Kind {
	return ks[slices.IndexFunc(ks, func(k Kind) bool { return k.Slug == slug })]
}

// Available leaves out those that cannot be issued yet.
func (ks Kinds) Available() Kinds {
	return slices.DeleteFunc(slices.Clone(ks), func(k Kind) bool { return !k.Available })
}

// numbered blames a number that names no kind on the field that holds it.
func (ks Kinds) numbered(number int64) (Kind, error) {
	if i := slices.IndexFunc(ks, func(k Kind) bool { return k.Number == number }); i >= 0 {
		return ks[i], nil
	}
	return Kind{}, errNoKind
}

var errNoKind = fault.Field("credential_type_id", "credential_type_id must be the id of one of this organisation's credential types.")

func loadKinds(ctx context.Context, q bun.IDB, org id.Org) (Kinds, error) {
	var kinds []Kind
	if err := q.NewSelect().Model(&kinds).Relation("Required").Where("k.org_id = ?", org).Order("k.number").Scan(ctx); err != nil {
		return nil, fmt.Errorf("load kinds of access credential: %w", err)
	}
	setups, err := provider.Load(ctx, q, org)
	if err != nil {
		return nil, err
	}
	for i, k := range kinds {
		kinds[i].Available = k.Slug != HIDMobile || setups.Has(provider.HID)
	}
	return kinds, nil
}

// Kinds returns the organisation's kinds to admins and auditors.
func (s *Service) Kinds(ctx context.Context, by account.Actor) (Kinds, error) {
	if err := by.Require(account.Auditor); err != nil {
		return nil, err
	}
	return loadKinds(ctx, s.DB, by.Org.ID)
}

// Kind returns one of them.
func (s *Service) Kind(ctx context.Context, by account.Actor, number int64) (Kind, error) {
	kinds, err := s.Kinds(ctx, by)
	if err != nil {
		return Kind{}, err
	}
	k, err := kinds.numbered(number)
	if err != nil {
		return k, fault.NotFound("There is no such kind of access credential.")
	}
	return k, nil
}

// Require ties a kind to the qualification with a value, or with "" to none. Doors follow at once, and providers soon after.
func (s *Service) Require(ctx context.Context, by account.Actor, number int64, typeValue string) (Kind, error) {
	if err := by.Require(account.Admin); err != nil {
		return Kind{}, err
	}
	k, err := s.Kind(ctx, by, number)
	if err != nil {
		return k, err
	}
	k.Required, err = s.requirable(ctx, by.Org.ID, typeValue)
	if err != nil {
		return k, err
	}
	if k.Required.ID == k.RequiredID {
		return k, nil
	}
	k.RequiredID = k.Required.ID
	return k, db.Do(ctx, s.DB, func(tx bun.Tx) error {
		if _, err := tx.NewUpdate().Model(&k).Column("required_type_id").WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("save door rule: %w", err)
		}
		_, err := tx.ExecContext(ctx, "UPDATE access_credentials SET review_at = ? WHERE kind_number = ? AND "+liveMobile, s.Now(), k.Number)
		if err != nil {
			return fmt.Errorf("mark passes for review: %w", err)
		}
		if err := s.Jobs.Add(ctx, tx, sweepArgs{}, nil); err != nil {
			return err
		}
		return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: KindChanged, Code: string(k.Slug), CredentialType: k.RequiredID})
	})
}

func (s *Service) requirable(ctx context.Context, org id.Org, value string) (grant.Type, error) {
	if value == "" {
		return grant.Type{}, nil
	}
	t, err := grant.LoadTypeByValue(ctx, s.DB, org, value)
	if fault.Is(err, fault.KindNotFound) {
		return t, fault.Field("required_credential", "There is no qualification with the value %.64q.", value)
	}
	return t, err
}

// Unqualified counts the credentials of a kind whose holders lack the qualification with a value, so that requiring it can be confirmed.
func (s *Service) Unqualified(ctx context.Context, by account.Actor, k Kind, typeValue string) (grant.Type, int, error) {
	if err := by.Require(account.Admin); err != nil {
		return grant.Type{}, 0, err
	}
	t, err := s.requirable(ctx, by.Org.ID, typeValue)
	if err != nil {
		return t, 0, err
	}
	if t.ID == "" {
		return t, 0, nil
	}
	holds := s.DB.NewSelect().Model((*grant.Grant)(nil)).Apply(grant.CountingAt(s.Now())).Where("g.person_id = c.person_id AND g.type_id = ?", t.ID)
	n, err := s.DB.NewSelect().Model((*Credential)(nil)).
		Where("c.org_id = ? AND c.kind_number = ? AND c.deleted_at IS NULL AND NOT EXISTS (?)", by.Org.ID, k.Number, holds).Count(ctx)
	if err != nil {
		return t, 0, fmt.Errorf("count unqualified holders: %w", err)
	}
	return t, int(n), nil
}
