package invitations_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
	"github.com/laurel-portal/laurel/web/webtest"
)

// askForCode presses "Email me a code" and returns the check's state.
func (d desk) askForCode(pairs ...string) string {
	d.T.Helper()
	return d.stranger.Form("/invite/check", webtest.Values(pairs...)).Follow().Shows("six digits").Value("state")
}

func (d desk) enterCode(state, code string) *webtest.Response {
	d.T.Helper()
	return d.stranger.Form("/invite/code", webtest.Values("state", state, "code", code))
}

func otherThan(code string) string { return string('0'+(code[0]-'0'+1)%10) + code[1:] }

func TestPassedCheckCountsOnlyForWhoeverPassedIt(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "email_code")
	require.NotRegexp(t, "Distinction|ada@example.org|openid-credential-offer", d.stranger.Get(l.page()).Expect(200).Body)
	d.stranger.Form("/invite/accept", webtest.Values("t", l.token)).Expect(403)
	d.stranger.Form("/invite/decline", webtest.Values("t", l.token)).Expect(403)
	state := d.askForCode("state", d.stranger.Get(d.redeem(l.token).At("dispatchUrl")).Value("state"))
	code := d.mailedCode("ada@example.org")
	d.callback(l.token, webtest.Object{"verified": "true", "email": "ada@example.org"}).Expect(400)
	d.callback(l.token, webtest.Object{"state": state, "code": otherThan(code)}).Expect(400)
	pass := queryOf(t, d.callback(l.token, webtest.Object{"state": state, "code": code}).Expect(200).At("resumeUrl")).Get("t")
	d.callback(l.token, webtest.Object{"state": state, "code": code}).Expect(404)

	require.Equal(t, "RENDER_QR", d.redeem(pass).At("type"))
	require.Equal(t, "IDV_REDIRECT", d.redeem(l.token).At("type"))
	require.Empty(t, apptest.Must(d.Invitations.Redeem(d.Ctx, secret.Token(l.token), issuance.Final))(t).Started)
	d.Time.Set(d.Now().Add(invitation.PassLife + time.Second))
	require.Equal(t, "IDV_REDIRECT", d.redeem(pass).At("type"))
	require.NotContains(t, d.Logs(), pass)
}

func TestFiveWrongCodesLockTheInvitationUntilItIsReissued(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "email_code")
	state := d.askForCode("t", l.token)
	code := d.mailedCode("ada@example.org")
	apptest.Race(12, func(int) error {
		_, err := d.Invitations.Callback(d.Ctx, secret.Token(l.token), state, otherThan(code))
		return err
	})
	require.Equal(t, 1, d.Count("invitations WHERE check_failures = 5 AND status = 'FAILED'"))
	d.callback(l.token, webtest.Object{"code": code}).Expect(403)
	d.stranger.Get(l.page()).Expect(410).Shows("locked")
	d.stranger.Form("/invite/renew", webtest.Values("t", l.token)).Follow().Shows("Check your email")
	require.Equal(t, "IDV_REDIRECT", d.redeem(string(d.LastToken("ada@example.org"))).At("type"))
}

func TestIdentityIsCheckedAloneAndReturnsToAListedSite(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.server.SignedIn(d.Admin).Form("/manage/sso/origins", webtest.Values("origins", "https://wallet.example.org")).Expect(303)
	l := d.mint("action", "idv.verification", "scope", "crm", "recipient", to("ada@example.org"))
	dispatch := d.stranger.Post(api+"/redeem", webtest.Object{"token": l.token, "redemptionBaseUrl": "https://wallet.example.org/app/"}).At("dispatchUrl")
	state := d.askForCode("state", queryOf(t, dispatch).Get("state"))
	back := d.enterCode(state, d.mailedCode("ada@example.org")).Find("a.btn").AttrOr("href", "")
	require.True(t, strings.HasPrefix(back, "https://wallet.example.org/app/redeem/idv-callback?t="+l.token), back)
	resume := d.callback(l.token, webtest.Object{"state": queryOf(t, back).Get("state"), "code": queryOf(t, back).Get("code")}).At("resumeUrl")
	require.Contains(t, resume, "https://wallet.example.org/app/invite?t=")
	require.Equal(t, "identity_check", d.staff.Get(l.path()).At("outcomeRef.type"))
	d.stranger.Get(l.page()).Shows("Identity confirmed")
}

func TestCheckAtTheProviderNeedsTheExpectedVerifiedAddress(t *testing.T) {
	t.Parallel()
	d, provider := newDesk(t), ssotest.Start(t)
	require.NoError(t, d.SSO.SaveProvider(d.Ctx, d.Admin, provider.Input()))
	l := d.mail("ada@example.org", "oidc")
	check := func(user *mockoidc.MockUser) string {
		departure := d.stranger.Get(d.redeem(l.token).At("dispatchUrl")).Expect(303).Header.Get("Location")
		require.Equal(t, "S256", queryOf(t, departure).Get("code_challenge_method"))
		return queryOf(t, d.stranger.Get(provider.Visit(departure, user)).Follow().Expect(303).Header.Get("Location")).Get("t")
	}
	d.redeem(check(ssotest.User("2", "eve@example.org"))).Expect(403)
	d.redeem(check(&mockoidc.MockUser{Subject: "3", Email: "ada@example.org"})).Expect(403)
	d.callback(l.token, webtest.Object{"state": queryOf(t, d.redeem(l.token).At("dispatchUrl")).Get("state"), "code": "made-up"}).Expect(400)
	require.Equal(t, "RENDER_QR", d.redeem(check(ssotest.User("1", "Ada@example.org"))).At("type"))
	require.Zero(t, d.Count("sessions"), "an invitation signs nobody in")
}

func TestPosterGivesEachPersonOneOfferUntilItIsExhausted(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	ready := d.server.SignedIn(d.Admin).Form("/manage/invitations/new", webtest.Values("kind", "poster", "type", "first_aid", "maxRedemptions", "2", "days", "7")).Follow()
	token := queryOf(t, ready.Find("#invitation-link").AttrOr("value", "")).Get("t")
	join := func(email string) (string, string) {
		return d.askForCode("t", token, "name", "Sample", "email", email), d.mailedCode(email)
	}
	d.enterCode(join("ada@example.org")).Follow().Shows("First aid is ready for you")
	d.enterCode(join("ada@example.org")).Follow().Shows("First aid is ready for you")
	require.Equal(t, 1, d.Count("offers"))
	var states, codes [4]string
	for n := range states {
		states[n], codes[n] = join(fmt.Sprintf("late%d@example.org", n))
	}
	apptest.RequireOneWinner(t, len(states), func(n int) error {
		_, err := d.Invitations.Callback(d.Ctx, secret.Token(token), states[n], codes[n])
		return err
	})
	require.Equal(t, "2", d.staff.Get(api+"/invitations?status=EXHAUSTED").At("data.0.usageCount"))
	require.Equal(t, "ERROR", d.redeem(token).At("type"))
	require.Equal(t, 2, d.Count("offers"))
}

func TestFollowingTheCallbackLinkNeitherSpendsNorTriesAMailedCode(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mail("ada@example.org", "email_code")
	state := d.askForCode("t", l.token)
	code := d.mailedCode("ada@example.org")
	follow := func(code string) *webtest.Response {
		return d.stranger.Get("/redeem/idv-callback" + "?" + webtest.Values("t", l.token, "state", state, "code", code).Encode()).Expect(200)
	}
	before := d.Snapshot()
	follow(otherThan(code))
	page := follow(code)
	require.Equal(t, before, d.Snapshot())

	form := webtest.Values("t", page.Value("t"), "state", page.Value("state"), "code", page.Value("code"))
	d.stranger.Form("/redeem/idv-callback", form).Follow().Shows("First aid is ready for you")
	d.stranger.Form("/redeem/idv-callback", form).Expect(404)
	d.stranger.Post(api+"/redeem/idv-callback", webtest.Object{"token": l.token}).Expect(400)
	d.callback("", webtest.Object{}).Expect(400)
	d.callback("unknown", webtest.Object{}).Expect(404)
}

func TestAMultiUseIdentityCheckCountsEachPersonOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	l := d.mint("action", "idv.verification", "scope", "crm", "usagePolicy", "MULTI_USE", "maxRedemptions", 2)
	for _, visit := range [][2]string{{"ada@example.org", "1"}, {"ada@example.org", "1"}, {"ben@example.org", "2"}} {
		state := d.askForCode("t", l.token, "name", "Sample", "email", visit[0])
		pass := queryOf(t, d.callback(l.token, webtest.Object{"state": state, "code": d.mailedCode(visit[0])}).At("resumeUrl")).Get("t")
		require.Contains(t, d.redeem(pass).At("publicMessage"), "Your identity is confirmed")
		requireAt(t, d.staff.Get(l.path()), "usageCount", visit[1])
	}
	require.Equal(t, "EXHAUSTED NOT_REQUESTED", d.state(l))
}
