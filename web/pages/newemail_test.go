package pages_test

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestTheLinkToANewAddressAsksAStrangerToSignIn(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	ada := s.NewOrg("north").Person("ada", account.Improver)
	apptest.Must(s.Accounts.UpdateSelf(s.Ctx, ada, ada.Name, "new@example.org"))(t)
	link := apptest.Must(url.Parse(s.LastLink("new@example.org")))(t)

	asked := s.Stranger().Get(link.RequestURI())
	require.Equal(t, "/sign-in?next="+url.QueryEscape(link.RequestURI()), asked.Header.Get("Location"))
	asked.Follow().Shows("first sign in with your present one")
	s.Stranger().Form(link.Path, link.Query()).Expect(403)
	s.SignedIn(ada).Form(link.Path, link.Query()).Follow().Shows("Your email address has been changed")
}
