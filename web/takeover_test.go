package web_test

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/webtest"
)

func byMailedLink(s *webtest.Server, who account.Actor) *webtest.Client {
	browser := s.Stranger()
	browser.Form(address.SignInLink, webtest.Values("email", who.Email)).Expect(303)
	browser.Form(address.SignInConfirm, webtest.Values("t", string(s.LastToken(who.Email)))).Expect(303)
	return browser
}

func TestNoPageOpensToASessionThatLacksItsSecondFactor(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	other := o.Person("other", account.Admin)
	factortest.AddApp(s.World, other)
	require.NoError(t, s.SSO.SetStaffRule(s.Ctx, o.Admin, account.RequireSecondFactor))
	pending, lacking := byMailedLink(s, other), byMailedLink(s, o.Admin)

	var adding []string
	for _, r := range web.Tables(s.App, web.Options{})[0].Routes {
		if r.Access.IsPublic() {
			continue
		}
		path := webtest.FillPath(r.Path, func(string) string { return id.New[string]() })
		if r.Method == http.MethodGet {
			require.Contains(t, pending.Get(path).Expect(303).Header.Get("Location"), address.SecondStep, r.Path)
		} else {
			pending.Form(path, nil).Expect(401)
		}
		if lacking.Send(r.Method, path, "", nil).Header.Get("Location") != address.MySecurity {
			adding = append(adding, r.Path)
		}
	}
	require.ElementsMatch(t, []string{address.MySecurity, address.MyPasskeyPrompt, address.MyPasskeys, address.MyAuthenticator, address.MyAuthenticator}, adding)
	require.Equal(t, address.MySecurity, lacking.Get(address.Home).Header.Get("Location"))
	lacking.Form(address.SignOut, nil).Expect(303)
	lacking.Get(address.MySecurity).Expect(303)
}

func TestAFormThatNeedsARecentSignInKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	browser := byMailedLink(s, o.Admin)
	s.Time.Advance(2 * account.RecentSignIn)
	browser.Get(address.MyTokens).Shows("sign in again before you change this")
	held := browser.Form(address.MyTokens, webtest.Values("name", "Payroll")).Expect(401).Shows("needs a recent sign-in")
	require.Equal(t, "Payroll", held.Value("name"))
	require.Equal(t, o.Admin.Email, browser.Get(address.MyAuthenticator).Expect(303).Follow().Value("email"))
	require.Zero(t, s.Count("api_tokens"))
}

func TestNoStoredTextKeepsAPastedLink(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind, ada := o.Type("first_aid"), o.Person("ada", account.Improver)
	g := o.Grant(ada, kind, nil)
	link, token := s.LastLink(ada.Email), string(s.LastToken(ada.Email))
	admin, api := s.SignedIn(o.Admin), s.API(o.Admin)

	for _, pasted := range []string{link, token, url.QueryEscape(link), "Ada sent " + link + "."} {
		admin.Get(address.Offers + "?q=" + url.QueryEscape(pasted))
		admin.Get(address.Search + "?q=" + url.QueryEscape(pasted))
		api.Get("/api/v1/credential-offers?filter.search=" + url.QueryEscape(pasted)).Expect(200)
	}
	s.API(ada).Post("/improvers/credential-requests", webtest.Object{"credential_type": o.Type("forklift").Value, "note": "My link: " + link}).Expect(201)
	api.Post("/api/v1/grants/"+string(g.ID)+"/suspend", webtest.Object{"reason": token}).Expect(200)
	admin.Form(address.MyTokens, webtest.Values("name", link)).Expect(303)
	s.Stranger().Form(address.SignInLink, webtest.Values("email", ada.Email, "next", address.Invite+"?t="+token)).Expect(303)

	s.SignedIn(o.Person("audrey", account.Auditor)).Get(address.OfferSearches).Shows("/invite?t=[secret]")
	var tables []string
	require.NoError(t, s.DB.NewRaw("SELECT tablename FROM pg_tables WHERE schemaname = current_schema()").Scan(s.Ctx, &tables))
	for _, table := range tables {
		require.Zero(t, s.Count(table+" row WHERE strpos(row::text, ?) > 0", token), table)
	}
}

func TestOpeningALinkOverAndOverLeavesFewRowsAndSparesAWalletAtWork(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	kind, ada := o.Type("first_aid"), o.Person("ada")
	o.Grant(ada, kind, nil)
	offered := s.LastToken(ada.Email)
	atWork := s.ScanInvitation(offered)
	mint := func(action string, context webtest.Object) string {
		return s.API(o.Admin).Post("/api/invitation/v1/invitations", webtest.Object{
			"action": action, "scope": "credential.type", "targetId": kind.Value, "ttlSeconds": 600, "context": context,
			"recipient": webtest.Object{"primary": webtest.Object{"channel": "email", "address": "ben@example.org"}},
		}).At("minted.token")
	}
	for table, token := range map[string]string{
		"wallet_attempts": string(offered), "presentation_checks": mint("credential.verification", nil),
		"identity_checks": mint("credential.issuance", webtest.Object{"requireIdentityCheck": "email_code"}),
	} {
		for range issuance.MaxOpenAttempts + 2 {
			s.Stranger().Get(address.Invite + "?t=" + token).Expect(200)
			s.Stranger().Post("/api/invitation/v1/redeem", webtest.Object{"token": token, "redemptionBaseUrl": s.URL}).Expect(200)
		}
		require.Equal(t, issuance.MaxOpenAttempts, s.Count(table), table)
	}
	require.NotEmpty(t, apptest.Must(atWork.CollectWith(apptest.Must(atWork.Exchange(""))(t)))(t).Credential)
}
