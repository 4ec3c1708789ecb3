// Package route is what the route table is made of: a route, who may call it, and the dialect in which it answers.
package route

import (
	"net/http"
	"slices"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/fault"
)

// Limits on a request's body.
const (
	DefaultBody = 1 << 20
	BulkBody    = 16 << 20
	BulkItems   = 10_000
)

// Handler answers a call, or returns an error for the route's dialect to put into words.
type Handler func(*Call) error

// Route is one line of the table.
type Route struct {
	Method  string
	Path    string // in gin's form; name a parameter for what it identifies, as in :request_id
	Access  Access
	Handle  Handler
	MaxBody int64
	CORS    bool // any origin may call it
	Quiet   bool // logged only at debug level
}

func newRoute(method string) func(string, Access, Handler) Route {
	return func(path string, access Access, handle Handler) Route {
		return Route{Method: method, Path: path, Access: access, Handle: handle, MaxBody: DefaultBody}
	}
}

// A route for each method. A GET route also answers HEAD.
var (
	Get    = newRoute(http.MethodGet)
	Post   = newRoute(http.MethodPost)
	Put    = newRoute(http.MethodPut)
	Patch  = newRoute(http.MethodPatch)
	Delete = newRoute(http.MethodDelete)
)

// Body raises the limit on the body, for a bulk route or one that carries a file.
func (r Route) Body(limit int64) Route { r.MaxBody = limit; return r }

// AnyOrigin opens the route to scripts on other sites. Only for routes that no cookie unlocks.
func (r Route) AnyOrigin() Route { r.CORS = true; return r }

// Polled keeps a route that is called all the time out of the ordinary log.
func (r Route) Polled() Route { r.Quiet = true; return r }

// Table is the routes of one interface.
type Table struct {
	Name string
	// Prefixes are the paths under which an unknown route is refused in this table's dialect.
	Prefixes []string
	// Identify says who is calling. It is not asked for a Public route.
	Identify func(*Call) (account.Actor, error)
	// Cookies is set where browsers sign in by cookie, and so need guarding against other sites' forms.
	Cookies bool
	// Refuse writes an error in the interface's own shape.
	Refuse func(*Call, Refusal)
	Routes []Route
}

// Access is who may call a route. It is the outer gate: services check scopes and ownership themselves.
// The zero value is refused at start-up, so that no route can be added without a rule.
type Access struct {
	kind   accessKind
	roles  []account.Role
	scopes []account.TokenScope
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
	// Operator is an operator of the installation.
	Operator = Access{kind: operator}

	// Admins, and those whom an admin may always stand in for.
	Admins    = Roles(account.Admin)
	Issuers   = Roles(account.Issuer)
	Readers   = Roles(account.Issuer, account.Auditor)
	Auditors  = Roles(account.Auditor)
	Proposers = Roles(account.Proposer)
	Improvers = Roles(account.Improver)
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

// Check refuses an actor whom the rule does not admit.
func (a Access) Check(by account.Actor) error {
	carries := func(scope account.TokenScope) bool { return slices.Contains(by.TokenScopes, scope) }
	switch {
	case a.kind == public:
	case len(a.scopes) == 0 && len(by.TokenScopes) > 0:
		return fault.Forbidden("A token with a scope works only with the access API.")
	case len(a.scopes) > 0 && !slices.ContainsFunc(a.scopes, carries):
		return fault.Forbidden("This call needs a token with the scope %s.", join(a.scopes, " or "))
	case a.kind == operator && !by.Operator:
		return fault.Forbidden("Only an operator of this installation can do this.")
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
