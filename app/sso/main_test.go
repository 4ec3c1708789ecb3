package sso_test

import (
	"testing"

	"github.com/oauth2-proxy/mockoidc"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// portal is an organisation whose pages are served, since a code flow runs through a browser.
type portal struct {
	*apptest.Org
	server   *webtest.Server
	stranger *webtest.Client
}

func newPortal(t *testing.T) portal {
	server := webtest.Start(t, apptest.AllowPrivateTargets)
	return portal{server.NewOrg("acme"), server, server.Stranger()}
}

func (d portal) signOn(provider ssotest.Provider, user *mockoidc.MockUser) *webtest.Response {
	d.T.Helper()
	browser := d.server.Stranger()
	return browser.Get(provider.Visit(browser.Get("/o/acme/sso?next=/my/account").Expect(303).Header.Get("Location"), user))
}
