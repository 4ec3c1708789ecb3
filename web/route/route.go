// Package route is what the route table is made of: a route, who may call it, and the dialect in which it answers.
package route

import (
	"net/http"

	"github.com/laurel-portal/laurel/app/account"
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
