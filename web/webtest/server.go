// Package webtest serves a test's Laurel on loopback, and calls it as a program or a browser without JavaScript would.
// Every answer of an API is checked against its OpenAPI file, and every page for what must never be on one.
package webtest

import (
	"fmt"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/web"
)

// Server is a World that listens at its Site.
type Server struct {
	*apptest.World
	URL string
}

// Start serves a new installation until the test ends.
func Start(t testing.TB, options ...func(*app.Config)) *Server {
	t.Helper()
	return StartWith(t, func(*apptest.World) web.Options { return web.Options{} }, options...)
}

// StartWith is Start with the server's own options, which may depend on the world.
func StartWith(t testing.TB, serverOptions func(*apptest.World) web.Options, options ...func(*app.Config)) *Server {
	t.Helper()
	return startAt(t, "127.0.0.1", serverOptions, options...)
}

// StartAtLocalhost is Start under a name, which passkeys need.
func StartAtLocalhost(t testing.TB, options ...func(*app.Config)) *Server {
	t.Helper()
	return startAt(t, "localhost", func(*apptest.World) web.Options { return web.Options{} }, options...)
}

func startAt(t testing.TB, host string, serverOptions func(*apptest.World) web.Options, options ...func(*app.Config)) *Server {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	s := &Server{URL: fmt.Sprintf("http://%s:%d", host, server.Listener.Addr().(*net.TCPAddr).Port)}
	s.World = apptest.New(t, append(options, func(c *app.Config) { c.Site = platform.Site(s.URL) })...)
	server.Config.Handler = apptest.Must(web.New(s.App, serverOptions(s.World)))(t)
	server.Start()
	t.Cleanup(server.Close)
	return s
}

// Stranger is a client that has not signed in. It keeps cookies, and follows no redirect by itself.
func (s *Server) Stranger() *Client {
	return &Client{server: s, Header: http.Header{}, http: &http.Client{
		Jar:           apptest.Must(cookiejar.New(nil))(s.T),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// API is a client with a new API token of the actor's.
func (s *Server) API(who account.Actor, scopes ...account.TokenScope) *Client {
	s.T.Helper()
	token := apptest.Must(s.Accounts.CreateToken(s.Ctx, who, account.TokenInput{Name: "Test", Scopes: scopes}))(s.T)
	return s.Stranger().With("Authorization", "Bearer "+string(token))
}

// SignInLink is a link that signs the actor in, once its button is pressed.
func (s *Server) SignInLink(who account.Actor) string {
	s.T.Helper()
	p := apptest.Must(s.Accounts.Person(s.Ctx, who, who.Person))(s.T)
	return apptest.Must(s.Accounts.SignInLink(s.Ctx, p))(s.T)
}

// SignedIn is a client with a session of the actor's.
func (s *Server) SignedIn(who account.Actor) *Client {
	s.T.Helper()
	c := s.Stranger()
	c.Form("/sign-in/confirm", url.Values{"t": {string(apptest.TokenOf(s.T, s.SignInLink(who)))}}).Expect(http.StatusSeeOther)
	return c
}
