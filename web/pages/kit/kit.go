// Package kit is what the pages of every area share.
//
//	kit.go       Kit, which each area's handlers embed
//	render.go    answering with a page in its frame, or with a fragment for htmx
//	refuse.go    answering with an error page, or asking to sign in
//	redirect.go  ending a form with a 303 and a flash
//	form.go      reading a form, and showing it again with its problems
//	claims.go    the claim fields of a form
//	param.go     parameters that several areas read
//	paging.go    ?page= and the links to neighbouring pages
//	session.go   who is signed in; signing in and out
//	cookie.go    signed and encrypted cookies
//	nav.go       the menu and tabs
//	waiting.go   the counts in the menu
//	todo.go      what waits for someone, on their first page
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
