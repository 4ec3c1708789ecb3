package account

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// staffRoles are those that give power over other people's records or work.
var staffRoles = []Role{Admin, Issuer, Auditor, Proposer, Checker}

// IsStaff reports whether the person is more than a holder.
func (p Person) IsStaff() bool { return p.Operator || slices.ContainsFunc(staffRoles, p.Holds) }

// IsStaff is Person.IsStaff.
func (a Actor) IsStaff() bool { return a.Operator || slices.ContainsFunc(staffRoles, a.Holds) }

// HasStaffPages is IsStaff without the checkers, who work from a phone and keep a holder's pages.
func (a Actor) HasStaffPages() bool { return a.Operator || a.Is(Issuer, Auditor, Proposer) }

// StaffRule is what an organisation's staff must sign in with. It is applied at each request, so it also
// holds for sessions that began before it, or before their person became staff.
type StaffRule string

const (
	AnySignIn           StaffRule = ""
	RequireSecondFactor StaffRule = "second_factor"
	RequireSSO          StaffRule = "sso"
)

// SSORequired refuses any other way in. It names the organisation, so that a page can lead to its provider.
type SSORequired struct{ Org Org }

func (e SSORequired) Error() string { return e.Unwrap().Error() }

// Unwrap gives the fault.
func (e SSORequired) Unwrap() error {
	return fault.Forbidden("Staff of %s must use single sign-on.", e.Org.Name)
}

func (r StaffRule) admits(method Method) bool {
	return r != RequireSSO || method == BySSO || method == ByCommandLine
}

// underRule applies the organisation's rule to an actor who has a session.
func (a Actor) underRule(gaveSecondFactor bool) (Actor, error) {
	if !a.IsStaff() || a.Method == ByCommandLine {
		return a, nil
	}
	if !a.Org.StaffRule.admits(a.Method) {
		return Actor{}, errSignedOut
	}
	if a.Org.StaffRule == RequireSecondFactor && !gaveSecondFactor {
		a.MustAddFactor = true
		a.Roles, a.Scopes, a.Operator = nil, nil, false
	}
	return a, nil
}

// SetStaffRule stores a rule that the caller has authorised, and has found possible to follow.
func (s *Service) SetStaffRule(ctx context.Context, tx bun.Tx, by Actor, rule StaffRule) error {
	if _, err := tx.ExecContext(ctx, "UPDATE organisations SET staff_rule = ? WHERE id = ?", rule, by.Org.ID); err != nil {
		return fmt.Errorf("save the rule for staff: %w", err)
	}
	return s.Events.Record(ctx, tx, by.Source(), event.Event{Type: StaffRuleChanged, Code: string(rule)})
}

// StaffWithoutFactor lists, by name, the enabled staff who have no second factor.
func (s *Service) StaffWithoutFactor(ctx context.Context, by Actor) ([]Person, error) {
	if err := by.Require(Admin); err != nil {
		return nil, err
	}
	var people []Person
	err := s.DB.NewSelect().Model(&people).Where("org_id = ? AND disabled_at IS NULL AND NOT second_factor", by.Org.ID).
		Where("roles <> '{}' AND roles && ?::text[]", pgdialect.Array(staffRoles)).Order("search").Limit(200).Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list staff without a second factor: %w", err)
	}
	return people, nil
}
