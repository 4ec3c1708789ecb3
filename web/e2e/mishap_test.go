package e2e_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestTypingSurvivesASignInThatRunsOutAndADoubleClickMakesOneOffer(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("first_aid")
	page := signIn(t, s, o.Admin)
	page.Go(s.URL + "/manage/offers/new?type=first_aid")
	s.Time.Advance(account.SessionLife)
	page.Fill("Name", "Ada King") // which asks the server for a preview
	page.WaitText("You were signed out")
	require.Equal(t, s.URL+"/sign-in", page.Href("Sign in"))
	require.Equal(t, "Ada King", page.Value("Name"))

	// As in another tab, which shares this one's cookies.
	token := string(apptest.TokenOf(t, s.SignInLink(o.Admin)))
	require.True(t, browser.Eval[bool](page, `fetch("/sign-in/confirm", {method: "POST", body: new URLSearchParams({t: "`+token+`"})}).then(r => r.ok)`))
	browser.Eval[bool](page, `{ const b = document.querySelector("#offer-form > button"); b.click(); setTimeout(() => b.click(), 5); true }`)
	page.WaitText("First aid for Ada King")
	require.Equal(t, 1, s.Count("offers"))

	page.Click("Sign out")
	page.WaitText("You have signed out")
	page.Back()
	page.WaitURL("/sign-in?next=")
	require.NotContains(t, page.Text(), "Ada King")
}

func TestOnAPhoneTheMailsButtonOpensAPageWhoseFirstScreenOpensTheWallet(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	ada := o.Person("ada")
	o.Grant(ada, o.Type("first_aid"), nil)
	phone := browser.New(t)
	phone.Viewport(360, 560)
	phone.Go(s.LastLink(ada.Email))
	require.Less(t, browser.Eval[float64](phone, `document.querySelector("a[href^=openid]").getBoundingClientRect().bottom`), 560.0)
	s.Scan(phone.Href("Open in wallet")).Collect()
	phone.WaitText("is in your wallet")
}

func TestClickThatDismissesTheDenyPromptApprovesNothing(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Ask(o.Person("ada", account.Improver), o.Type("first_aid"))
	page := signIn(t, s, o.Admin)
	page.Go(s.URL + "/review")
	const approveIsUnderThePointer = `{
		const button = document.querySelector("[data-key=a]"), box = button.getBoundingClientRect();
		button.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
	}`
	require.True(t, browser.Eval[bool](page, approveIsUnderThePointer))
	page.Click("Deny Ada")
	require.False(t, browser.Eval[bool](page, approveIsUnderThePointer))
	page.Click("Deny the request")
	page.WaitText("is denied")
}
