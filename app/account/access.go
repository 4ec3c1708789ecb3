package account

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/db"
)

// Access is what a person may do: their roles and, for an issuer, the types they may handle.
type Access struct {
	Roles  []Role
	Scopes []id.Type
}

func (a *Access) check(c *fault.Check) {
	for _, role := range a.Roles {
		if !slices.Contains(Roles, role) {
			c.Add("roles", "%q is not a role. The roles are admin, issuer, auditor, proposer and improver.", role)
		}
	}
	if len(a.Scopes) > 0 && !slices.Contains(a.Roles, Issuer) {
		c.Add("scopes", "Only an issuer has scopes. Give the issuer role too, or choose no types.")
	}
	if slices.ContainsFunc(a.Scopes, func(t id.Type) bool { return !id.Valid(t) }) {
		c.Add("scopes", "One of the scopes is not a credential type.")
	}
	a.Roles = ordered(a.Roles)
}

// ordered returns each known role once, in the order of Roles.
func ordered(roles []Role) []Role {
	return slices.DeleteFunc(slices.Clone(Roles), func(r Role) bool { return !slices.Contains(roles, r) })
}

// requireRecentToPromote keeps a browser that was left open from making an account of its own staff.
func (s *Service) requireRecentToPromote(by Actor, p Person, roles ...Role) error {
	if slices.ContainsFunc(roles, func(role Role) bool { return slices.Contains(staffRoles, role) && !p.Holds(role) }) {
		return s.RequireRecent(by)
	}
	return nil
}

// SetAccess replaces a person's roles and scopes.
func (s *Service) SetAccess(ctx context.Context, by Actor, person id.Person, in Access) error {
	return s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error {
		var c fault.Check
		in.check(&c)
		if err := c.Err(); err != nil {
			return err
		}
		if err := s.requireRecentToPromote(by, p, in.Roles...); err != nil {
			return err
		}
		if err := s.setRoles(ctx, tx, by.Source(), &p, in.Roles); err != nil {
			return err
		}
		return s.setScopes(ctx, tx, by, p.ID, in.Scopes)
	})
}

// SetIssuer changes only the issuer part of a person's access. With a nil issuer the role stays as it is,
// and with nil scopes so do they. Taking the role away takes the scopes too.
func (s *Service) SetIssuer(ctx context.Context, by Actor, person id.Person, issuer *bool, scopes []id.Type) error {
	return s.Administer(ctx, by, person, func(tx bun.Tx, p Person) error {
		if issuer != nil && *issuer {
			if err := s.requireRecentToPromote(by, p, Issuer); err != nil {
				return err
			}
		}
		if issuer != nil {
			if err := s.setRole(ctx, tx, by.Source(), &p, Issuer, *issuer); err != nil {
				return err
			}
			if !*issuer {
				return nil
			}
		}
		if scopes == nil {
			return nil
		}
		if len(scopes) > 0 && !p.Holds(Issuer) {
			return fault.Field("scopes", "%s is not an issuer, and only an issuer has scopes.", p.DisplayName())
		}
		return s.setScopes(ctx, tx, by, p.ID, scopes)
	})
}

func (s *Service) setRole(ctx context.Context, tx bun.Tx, source event.Source, p *Person, role Role, held bool) error {
	roles := slices.DeleteFunc(slices.Clone(p.Roles), func(r Role) bool { return r == role })
	if held {
		roles = append(roles, role)
	}
	return s.setRoles(ctx, tx, source, p, ordered(roles))
}

// setRoles also keeps the person's role requests true to what they now hold.
func (s *Service) setRoles(ctx context.Context, tx bun.Tx, source event.Source, p *Person, roles []Role) error {
	var events []event.Event
	for _, role := range Roles {
		held := slices.Contains(roles, role)
		if held == p.Holds(role) {
			continue
		}
		happened, status := RoleGiven, RoleApproved
		if !held {
			if err := giveUp(ctx, tx, *p, role); err != nil {
				return err
			}
			happened, status = RoleRemoved, RoleRefused
		}
		if err := s.markRoleRequest(ctx, tx, source, p.ID, role, status); err != nil {
			return err
		}
		events = append(events, event.Event{Type: happened, Person: p.ID, Code: string(role)})
	}
	p.Roles, p.UpdatedAt = roles, s.Now()
	if _, err := tx.NewUpdate().Model(p).Column("roles", "updated_at").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("save roles: %w", err)
	}
	return s.Events.Record(ctx, tx, source, events...)
}

// giveUp does what losing a role entails, or refuses the loss.
func giveUp(ctx context.Context, tx bun.Tx, p Person, role Role) error {
	switch role {
	case Admin:
		return KeepAnAdmin(ctx, tx, p)
	case Issuer:
		if _, err := tx.ExecContext(ctx, "DELETE FROM issuer_scopes WHERE person_id = ?", p.ID); err != nil {
			return fmt.Errorf("delete issuer scopes: %w", err)
		}
	case Auditor, Proposer, Checker, Improver:
	}
	return nil
}

// KeepAnAdmin refuses to let the last enabled admin go.
func KeepAnAdmin(ctx context.Context, tx bun.Tx, leaving Person) error {
	if !leaving.Holds(Admin) || leaving.Disabled() {
		return nil
	}
	if err := LockOrg(ctx, tx, leaving.Org); err != nil {
		return err
	}
	another, err := tx.NewSelect().Model((*Person)(nil)).Apply(holding(Admin)).
		Where("org_id = ? AND id <> ? AND disabled_at IS NULL", leaving.Org, leaving.ID).Exists(ctx)
	if err != nil {
		return fmt.Errorf("look for another admin: %w", err)
	}
	if !another {
		return fault.Conflict("%s is the last admin. Make someone else an admin first.", leaving.DisplayName())
	}
	return nil
}

func (s *Service) setScopes(ctx context.Context, tx bun.Tx, by Actor, person id.Person, scopes []id.Type) error {
	had, err := loadScopes(ctx, tx, person)
	if err != nil {
		return err
	}
	var events []event.Event
	either := slices.Concat(scopes, had)
	slices.Sort(either)
	for _, t := range slices.Compact(either) {
		change := event.Event{Type: ScopeGiven, Person: person, CredentialType: t}
		statement := "INSERT INTO issuer_scopes SELECT ?0, id FROM credential_types WHERE id = ?1 AND org_id = ?2"
		if slices.Contains(had, t) {
			if slices.Contains(scopes, t) {
				continue
			}
			change.Type = ScopeRemoved
			statement = "DELETE FROM issuer_scopes WHERE person_id = ?0 AND type_id = ?1"
		}
		changed, err := db.Changed(tx.ExecContext(ctx, statement, person, t, by.Org.ID))
		if err != nil {
			return fmt.Errorf("change issuer scope: %w", err)
		}
		if !changed {
			return fault.Field("scopes", "One of the scopes is not a credential type.")
		}
		events = append(events, change)
	}
	return s.Events.Record(ctx, tx, by.Source(), events...)
}

func loadScopes(ctx context.Context, q bun.IDB, person id.Person) ([]id.Type, error) {
	scopes := []id.Type{}
	err := q.NewRaw("SELECT type_id FROM issuer_scopes WHERE person_id = ?", person).Scan(ctx, &scopes)
	if err != nil {
		return nil, fmt.Errorf("load issuer scopes: %w", err)
	}
	return scopes, nil
}

// Scopes returns the types that a person may handle as an issuer.
func (s *Service) Scopes(ctx context.Context, by Actor, person id.Person) ([]id.Type, error) {
	if _, err := s.Person(ctx, by, person); err != nil {
		return nil, err
	}
	return loadScopes(ctx, s.DB, person)
}

// ScopedIssuer is an issuer with the types they may handle.
type ScopedIssuer struct {
	Person `bun:",extend"`
	Scopes []id.Type `bun:"scopes,array,scanonly"`
}

// Issuers lists the organisation's issuers by name.
func (s *Service) Issuers(ctx context.Context, by Actor) ([]ScopedIssuer, error) {
	if err := by.Require(Admin, Auditor); err != nil {
		return nil, err
	}
	var issuers []ScopedIssuer
	err := s.DB.NewSelect().Model(&issuers).ColumnExpr("p.*, ARRAY(SELECT type_id FROM issuer_scopes WHERE person_id = p.id) AS scopes").
		Apply(holding(Issuer)).Where("org_id = ?", by.Org.ID).Order("search").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list issuers: %w", err)
	}
	return issuers, nil
}
