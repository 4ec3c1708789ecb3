package kit

import (
	"net/http"

	"github.com/gorilla/sessions"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/web/route"
)

// Kit is the application as a page handler uses it.
type Kit struct {
	*app.App
	// Demo is nil except in the demo.
	Demo *Demo

	cookies *sessions.CookieStore
	rules   map[string]route.Access // of each GET route
}

// Demo turns on one-click sign-in for the sample people, and the mailbox.
type Demo struct {
	Personas []demo.Persona
	MailDir  string
}

// New returns a kit. Its menu is empty until it is told the routes.
func New(a *app.App, demo *Demo) *Kit {
	return &Kit{App: a, Demo: demo, cookies: newCookieStore(a), rules: map[string]route.Access{}}
}

// SetRoutes tells the kit who may open each page, so that navigation offers only what will open.
func (k *Kit) SetRoutes(routes []route.Route) {
	for _, r := range routes {
		if r.Method == http.MethodGet {
			k.rules[r.Path] = r.Access
		}
	}
}
