package e2e_test

import (
	"testing"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) {
	defer browser.Close()
	dbtest.Main(m)
}

// signIn opens a browser of the actor's own, signed in by link.
func signIn(t *testing.T, s *webtest.Server, who account.Actor) *browser.Page {
	t.Helper()
	page := browser.New(t)
	page.Go(s.SignInLink(who))
	page.Click("Sign in")
	page.WaitGone("As " + who.Email)
	return page
}
