package route

import (
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

// Access is who may call a route. It is the outer gate: services check scopes and ownership themselves.
// The zero value is refused at start-up, so that no route can be added without a rule.
type Access struct {
	kind   accessKind
	roles  []account.Role
	scopes []account.TokenScope
	// beforeFactor also admits staff who have yet to add the second factor that they must have.
	beforeFactor bool
	// managers also admits anyone who manages a team.
	managers bool
}

type accessKind int

const (
	unset accessKind = iota
	public
	signedIn
	operator
)

var (
	// Public needs no sign-in; any token in the request is the handler's to check.
	Public = Access{kind: public}
	// SignedIn is anyone who belongs to an organisation.
	SignedIn = Access{kind: signedIn}
	// AddingFactor is SignedIn for the pages that add a second factor.
	AddingFactor = Access{kind: signedIn, beforeFactor: true}
	// Operator is an operator of the installation.
	Operator = Access{kind: operator}

	// Admins, and those whom an admin may always stand in for.
	Admins    = Roles(account.Admin)
	Issuers   = Roles(account.Issuer)
	Readers   = Roles(account.Issuer, account.Auditor)
	Auditors  = Roles(account.Auditor)
	Proposers = Roles(account.Proposer)
	Improvers = Roles(account.Improver)

	// StaffAndManagers are those who may read cards.
	StaffAndManagers = Access{kind: signedIn, roles: []account.Role{account.Checker, account.Issuer, account.Auditor, account.Proposer}, managers: true}

	// ReadersAndManagers adds those who manage a team.
	ReadersAndManagers = Access{kind: signedIn, roles: Readers.roles, managers: true}
)

// Roles admits admins and anyone in one of the roles.
func Roles(roles ...account.Role) Access { return Access{kind: signedIn, roles: roles} }

// Scopes admits an admin's token that carries one of the scopes. Such a token is refused on every other route.
func Scopes(scopes ...account.TokenScope) Access {
	return Access{kind: signedIn, roles: []account.Role{account.Admin}, scopes: scopes}
}

// IsSet is false for the zero value.
func (a Access) IsSet() bool { return a.kind != unset }

// IsPublic reports whether the route needs no sign-in.
func (a Access) IsPublic() bool { return a.kind == public }

// ErrAddFactor refuses staff who lack the second factor that their organisation requires.
var ErrAddFactor = fault.Forbidden("Add a second factor to carry on.")

// Check refuses an actor whom the rule does not admit.
func (a Access) Check(by account.Actor) error {
	carries := func(scope account.TokenScope) bool { return slices.Contains(by.TokenScopes, scope) }
	switch {
	case a.kind == public:
	case by.MustAddFactor && !a.beforeFactor:
		return ErrAddFactor
	case len(a.scopes) == 0 && len(by.TokenScopes) > 0:
		return fault.Forbidden("A token with a scope works only with the access API.")
	case len(a.scopes) > 0 && !slices.ContainsFunc(a.scopes, carries):
		return fault.Forbidden("This call needs a token with the scope %s.", join(a.scopes, " or "))
	case a.kind == operator && !by.Operator:
		return fault.Forbidden("Only an operator of this installation can do this.")
	case a.managers && by.Manages:
	case len(a.roles) > 0:
		return by.Require(a.roles...)
	}
	return nil
}

// String states the rule: "public", "signed-in", "operator", "issuer,auditor" or "scope:account.person".
func (a Access) String() string {
	switch {
	case len(a.scopes) > 0:
		return "scope:" + join(a.scopes, ",")
	case a.managers:
		return join(a.roles, ",") + ",manager"
	case len(a.roles) > 0:
		return join(a.roles, ",")
	}
	return [...]string{unset: "unset", public: "public", signedIn: "signed-in", operator: "operator"}[a.kind]
}

func join[T ~string](items []T, separator string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = string(item)
	}
	return strings.Join(texts, separator)
}
