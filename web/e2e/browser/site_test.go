package browser_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/static"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/e2e/browser"
)

func TestMain(m *testing.M) {
	defer browser.Close()
	m.Run()
}

var frame = ui.Frame{Title: "Sample", Name: "Ada Sample", Nav: []ui.NavGroup{{Items: []ui.NavItem{
	{Label: "Requests", Href: "/", Icon: ui.IconInbox, Count: 3, Current: true},
	{Label: "People", Href: "/people", Icon: ui.IconPeople},
}}}}

func nest(parent templ.Component, children ...templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		inner := templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			return templ.Join(children...).Render(templ.ClearChildren(ctx), w)
		})
		return parent.Render(templ.WithChildren(ctx, inner), w)
	})
}

func staffPage(title string, children ...templ.Component) templ.Component {
	return nest(ui.Staff(frame), ui.Header(title), templ.Join(children...))
}

// serve puts the assets beside routes, under the product's content security policy.
func serve(t *testing.T, routes map[string]http.Handler) *httptest.Server {
	mux := http.NewServeMux()
	mux.Handle(static.Prefix, static.Handler())
	for pattern, handler := range routes {
		mux.Handle(pattern, handler)
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src 'self' data:")
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server
}
