// Package pages holds the HTML handlers, a file for each resource. Their templates are in views.
package pages

import (
	"net/http"
	"slices"

	"github.com/gorilla/sessions"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/web/route"
)

// Pages serves the portal.
type Pages struct {
	*app.App
	demo    *Demo
	cookies *sessions.CookieStore
	rules   map[string]route.Access // of each GET route, so that navigation offers only what will open
}

// fileForm bounds a form that carries an image. It is well above the limit on the image itself, so
// that an ordinary oversized photo gets a message beside its field and the rest of the form is kept.
const fileForm = 16 << 20

// Table returns the routes. Demo is nil except in the demo.
func Table(a *app.App, demo *Demo) route.Table {
	p := &Pages{App: a, demo: demo, cookies: newCookieStore(a), rules: map[string]route.Access{}}
	routes := slices.Concat(
		p.homeRoutes(), p.signInRoutes(), p.joinRoutes(), p.accountRoutes(), p.tokenRoutes(), p.privacyRoutes(),
		p.myCredentialRoutes(), p.catalogueRoutes(), p.inviteRoutes(),
		p.queueRoutes(), p.grantRoutes(), p.directGrantRoutes(), p.taskRoutes(), p.workflowRoutes(),
		p.typeRoutes(), p.peopleRoutes(), p.roleRequestRoutes(), p.settingsRoutes(), p.auditRoutes(),
		p.organisationRoutes(), p.healthRoutes(), p.searchRoutes(), p.referenceRoutes(),
		p.offerRoutes(), p.invitationRoutes(), p.batchRoutes(), p.proofRoutes(), p.accessRoutes(),
		p.demoRoutes(),
	)
	for i, r := range routes {
		if r.Method == http.MethodGet {
			p.rules[r.Path] = r.Access
		} else {
			routes[i].Handle = withForm(r.Handle)
		}
	}
	return route.Table{Name: "pages", Identify: p.identify, Cookies: true, Refuse: p.refuse, Routes: routes}
}

func withForm(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		if err := c.ParseForm(); err != nil {
			return err
		}
		return handle(c)
	}
}
