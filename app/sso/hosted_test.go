package sso_test

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/factor/factortest"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/sso"
	"github.com/laurel-portal/laurel/app/sso/ssotest"
	"github.com/laurel-portal/laurel/web/webtest"
)

type claims = ssotest.Claims

// hosted is a portal whose provider behaves as a test scripts it.
type hosted struct {
	portal
	provider *ssotest.Scripted
}

func newHosted(t *testing.T, edits ...func(*sso.ProviderInput)) hosted {
	t.Parallel()
	h := hosted{portal: newPortal(t)}
	h.provider = ssotest.StartScripted(h.World)
	h.save(edits...)
	return h
}

func (h hosted) save(edits ...func(*sso.ProviderInput)) {
	in := h.provider.Input()
	in.Audience = "api://laurel"
	for _, edit := range edits {
		edit(&in)
	}
	require.NoError(h.T, h.SSO.SaveProvider(h.Ctx, h.Admin, in))
}

// through has a browser leave for the provider from one of our addresses, and come back with an ID token.
func (h hosted) through(browser *webtest.Client, from string, idToken claims) *webtest.Response {
	h.T.Helper()
	h.provider.Edit(func(s *ssotest.Script) { s.IDToken = idToken })
	return browser.Get(h.provider.Visit(browser.Get(from).Expect(303).Header.Get("Location")))
}

func (h hosted) signIn(idToken claims) *webtest.Response {
	h.T.Helper()
	return h.through(h.server.Stranger(), address.OrgSSO.For("acme"), idToken)
}

func (h hosted) call(token string) *webtest.Response {
	return h.server.Stranger().With("Authorization", "Bearer "+token).Get("/credentials/types")
}

func trusting(in *sso.ProviderInput) { in.TrustAddresses, in.Domains = true, []string{"@Example.org"} }

func verified(subject, email string) claims {
	return claims{"sub": subject, "email": email, "email_verified": true}
}

func TestEntraIDIsTakenAtItsWordOnlyWithXmsEdov(t *testing.T) {
	h := newHosted(t)
	ada := h.Person("ada")
	h.provider.Edit(func(s *ssotest.Script) { s.UserInfo = claims{"sub": "1", "email": ada.Email} })
	h.signIn(claims{"sub": "1", "email": ada.Email}).Expect(403).Shows("does not say that it has verified")
	h.signIn(claims{"sub": "1", "email": ada.Email, "xms_edov": false}).Expect(403)
	h.signIn(claims{"sub": "1", "email": ada.Email, "xms_edov": true}).Expect(303)
}

func TestATrustedProviderVouchesOnlyWithinItsDomains(t *testing.T) {
	h := newHosted(t)
	ada, ben := h.Person("ada"), h.Rename(h.Person("ben"), "Ben", "ben@elsewhere.example.org")
	authentik := claims{"sub": "1", "email": ada.Email, "email_verified": false}
	h.signIn(authentik).Expect(403)
	h.save(trusting)
	h.signIn(authentik).Expect(303)
	h.signIn(claims{"sub": "2", "email": ben.Email}).Expect(403).Shows("not trusted for elsewhere.example.org")
	h.signIn(verified("2", ben.Email)).Expect(303)

	for _, domains := range [][]string{nil, {"*.example.org"}, {"https://example.org"}} {
		in := h.provider.Input()
		in.TrustAddresses, in.Domains = true, domains
		apptest.RequireField(t, h.SSO.SaveProvider(h.Ctx, h.Admin, in), "domains")
	}
}

func TestAllowedDomainsBoundWhoMayJoin(t *testing.T) {
	h := newHosted(t, func(in *sso.ProviderInput) { in.MayJoin, in.Domains = true, []string{"example.org"} })
	h.signIn(verified("1", "ada@EXAMPLE.org")).Expect(303)
	h.signIn(verified("2", "ben@not.example.org")).Expect(403).Shows("cannot join by themselves")
	require.Equal(t, 1, h.Count("people WHERE roles = '{improver}'"))
}

func TestGoogleVouchesOnlyForGmailAndWorkspace(t *testing.T) {
	h := newHosted(t, trusting, func(in *sso.ProviderInput) { in.MayJoin, in.Domains = true, []string{"example.org", "gmail.com"} })
	const google = "https://accounts.google.com" // only a name here: the saved endpoints stay on loopback
	apptest.Must(h.DB.Exec("UPDATE identity_providers SET issuer = ?", google))(t)
	h.provider.Edit(func(s *ssotest.Script) { s.Issuer = google })
	ada := h.Person("ada")
	h.signIn(verified("1", ada.Email)).Expect(403).Shows("Google vouches only")
	h.signIn(claims{"sub": "1", "email": ada.Email, "email_verified": true, "hd": "example.org"}).Expect(303)
	h.signIn(verified("2", "sample.person.for.a.test@gmail.com")).Expect(303)
}

func TestSavingExplainsEntrasCommonIssuerAndNamesATLSFailure(t *testing.T) {
	h := newHosted(t)
	h.provider.Edit(func(s *ssotest.Script) { s.Issuer = h.provider.URL + "/{tenantid}/v2.0" })
	err := h.SSO.SaveProvider(h.Ctx, h.Admin, h.provider.Input())
	require.ErrorContains(t, err, "Directory (tenant) ID")
	require.NotContains(t, err.Error(), "{tenantid}")

	selfSigned := httptest.NewUnstartedServer(http.NotFoundHandler())
	selfSigned.Config.ErrorLog = log.New(io.Discard, "", 0)
	selfSigned.StartTLS()
	defer selfSigned.Close()
	for issuer, says := range map[string]string{
		selfSigned.URL: "TLS certificate is not trusted: x509: certificate signed by unknown authority",
		strings.Replace(h.provider.URL, "http:", "https:", 1): "TLS handshake", h.provider.URL + "/realm": "the status 404",
	} {
		in := h.provider.Input()
		in.Issuer = issuer
		require.ErrorContains(t, h.SSO.SaveProvider(h.Ctx, h.Admin, in), says)
	}
}

func TestTheProvidersOwnErrorIsNamedWithoutOurSecret(t *testing.T) {
	h := newHosted(t)
	secret := h.provider.Input().Secret
	h.provider.Edit(func(s *ssotest.Script) {
		s.TokenError = sso.Refusal{Code: "invalid_client", Description: "SAMPLE7000215: the secret " + secret + " has expired"}
	})
	page := h.signIn(nil).Shows("invalid_client", "SAMPLE7000215")
	require.NotContains(t, page.Text()+h.Logs(), secret)
	h.provider.Edit(func(s *ssotest.Script) {
		s.Refusal = sso.Refusal{Code: "access_denied", Description: "Not assigned to this application."}
	})
	h.signIn(nil).Shows("access_denied: Not assigned to this application.")
}

func TestAWithdrawnKeyStopsWorkingWithTimeOrOnSaving(t *testing.T) {
	h := newHosted(t)
	h.signIn(verified("1", h.Admin.Email)).Expect(303)
	for _, after := range []func(){func() { h.Time.Advance(sso.KeyLife) }, func() { h.save() }} {
		token := h.provider.Token("api://laurel", claims{"sub": "1"})
		h.Time.Advance(sso.RefetchEvery)
		h.call(token).Expect(200)
		h.provider.Rotate()
		h.call(token).Expect(200)
		after()
		h.call(token).Expect(401)
	}
}

func TestUnknownKeysCauseFewFetchesAndANewKeyIsStillFound(t *testing.T) {
	h := newHosted(t)
	h.signIn(verified("1", h.Admin.Email)).Expect(303)
	h.provider.Rotate()
	h.signIn(verified("1", h.Admin.Email)).Expect(303)
	h.Time.Advance(sso.RefetchEvery)

	stranger, before := ssotest.StartScripted(h.World), h.provider.Fetches()
	var forged []string
	for range 20 {
		stranger.Rotate()
		forged = append(forged, stranger.Token("api://laurel", claims{"sub": "1", "iss": h.provider.URL}))
	}
	for _, err := range apptest.Race(len(forged), func(i int) error { _, err := h.Bearer(h.Ctx, secret.Token(forged[i])); return err }) {
		require.ErrorIs(t, err, account.ErrBadToken)
	}
	require.Equal(t, before+1, h.provider.Fetches())
}

func TestKeysThatCannotBeHadAreAnOutageAndNoBadToken(t *testing.T) {
	h := newHosted(t)
	h.signIn(verified("1", h.Admin.Email)).Expect(303)
	token := h.provider.Token("api://laurel", claims{"sub": "1"})
	h.provider.Edit(func(s *ssotest.Script) { s.KeysAway = true })
	h.call(token).Expect(200)

	h.Time.Advance(sso.KeyLife)
	before := h.provider.Fetches()
	for _, path := range []string{"/credentials/types", "/api/v1/credential-offers", "/api/invitation/v1/invitations", "/api/v1/grants", "/api/v1/webhooks"} {
		answer := h.server.Stranger().With("Authorization", "Bearer "+token).Get(path).Expect(503)
		require.NotEmpty(t, answer.Header.Get("Retry-After"), path)
	}
	h.signIn(verified("1", h.Admin.Email)).Expect(503).Shows("the status 502")
	require.Equal(t, before+1, h.provider.Fetches())

	h.provider.Edit(func(s *ssotest.Script) { s.KeysAway = false })
	h.Time.Advance(time.Minute)
	h.call(token).Expect(200)
}

func TestAnAccessTokenNamesItsPersonByTheClaimThatTheAdminChose(t *testing.T) {
	h := newHosted(t)
	for n, c := range []struct {
		claim           string
		idToken, access claims
	}{
		{"uid", claims{"sub": "00u1"}, claims{"sub": "okta@example.org", "uid": "00u1"}},
		{"oid", claims{"sub": "pairwise-1", "oid": "object-1"}, claims{"sub": "pairwise-2", "oid": "object-1"}},
	} {
		h.save()
		who := h.Person(fmt.Sprint("person", n))
		c.idToken["email"], c.idToken["email_verified"] = who.Email, true
		h.signIn(c.idToken).Expect(303)
		token := h.provider.Token("api://laurel", c.access)
		h.call(token).Expect(401)
		h.save(func(in *sso.ProviderInput) { in.SubjectClaim = c.claim })
		require.Equal(t, who.Person, apptest.Must(h.Bearer(h.Ctx, secret.Token(token)))(t).Person)
		h.call(h.provider.Token("api://laurel", claims{"sub": c.idToken["sub"]})).Expect(401)
	}
	h.call(h.provider.Token("api://laurel", claims{"oid": "pairwise-1"})).Expect(401)
}

func TestSigningSomeoneOutEverywhereEndsTheProvidersTokensToo(t *testing.T) {
	h := newHosted(t)
	ada := h.Person("ada")
	h.signIn(verified("1", ada.Email)).Expect(303)
	earlier := h.provider.Token("api://laurel", claims{"sub": "1"})
	require.NoError(t, h.Accounts.SignOutEverywhere(h.Ctx, h.Admin, ada.Person))
	h.call(earlier).Expect(401)
	h.Time.Advance(time.Second)
	h.call(h.provider.Token("api://laurel", claims{"sub": "1"})).Expect(200)
}

func TestATestSignInShowsWhatWasSentAndWhatWouldHappenAndChangesNothing(t *testing.T) {
	h := newHosted(t, func(in *sso.ProviderInput) { in.MayJoin = true })
	ada, admin := h.Person("ada", account.Improver), h.server.SignedIn(h.Admin)
	before := h.Snapshot()
	h.through(admin, address.SSOTest, verified("1", ada.Email)).Expect(200).Shows("would link this account to Ada Sample", "email_verified")
	h.through(admin, address.SSOTest, verified("2", "new@example.org")).Shows("would add new@example.org")
	h.through(admin, address.SSOTest, claims{"sub": "3", "email": ada.Email, "tid": "sample-tenant"}).
		Shows("would refuse", "sample-tenant", "Trust this provider's addresses", "userinfo endpoint was asked too, and failed")
	after := h.Snapshot()
	for _, table := range []string{"people", "identities", "events"} {
		require.NotEmpty(t, before["people"])
		require.Equal(t, before[table], after[table], table)
	}
	admin.Get(address.SSO).Expect(200)
}

func TestRequiringSingleSignOnShutsEveryOtherWayForStaffAlone(t *testing.T) {
	h := newHosted(t)
	ines, ada := h.Issuer("ines"), h.Person("ada", account.Improver)
	const password = "correct horse battery"
	byPassword := func(who account.Actor) (*webtest.Client, *webtest.Response) {
		browser := h.server.Stranger()
		return browser, browser.Form(address.SignIn, webtest.Values("email", who.Email, "password", password)).Expect(303)
	}
	for _, who := range []account.Actor{ines, ada} {
		require.NoError(t, h.Accounts.ChangePassword(h.Ctx, who, "", password, account.BrowsersOnly))
	}
	earlier, _ := byPassword(ines)

	admin, rule := h.server.SignedIn(h.Admin), webtest.Values("rule", "sso")
	admin.Form(address.StaffSignIn, rule).Expect(422).Shows("Sign in with Sample ID yourself first")
	h.through(admin, address.OrgSSO.For("acme"), verified("1", h.Admin.Email)).Expect(303)
	admin.Form(address.StaffSignIn, rule).Expect(303).Follow().Expect(200)
	apptest.RequireFault(t, h.SSO.RemoveProvider(h.Ctx, h.Admin), fault.KindConflict)

	earlier.Get(address.Queue).Expect(303)
	_, refused := byPassword(ines)
	refused.Follow().Shows("must use single sign-on", "Sign in with Sample ID")
	for _, purpose := range []account.LinkPurpose{account.LinkSignIn, account.LinkReset} {
		require.NoError(t, h.Accounts.MailLink(h.Ctx, account.LinkRequest{Purpose: purpose, Email: ines.Email}))
		_, _, err := h.Accounts.UseLink(h.Ctx, account.Actor{}, h.LastToken(ines.Email), password, "Test")
		apptest.RequireFault(t, err, fault.KindForbidden)
	}
	holder, _ := byPassword(ada)
	holder.Get(address.MyCredentials).Expect(200)

	factortest.AddApp(h.World, ines)
	require.Equal(t, address.SecondStep, h.signIn(verified("2", ines.Email)).Expect(303).Header.Get("Location"), "the provider is only a first factor")
}
