package proof_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/web/webtest"
)

// verdict is the outcome, and the result of each check in turn.
func verdict(c *webtest.Client, credential json.RawMessage) string {
	answer := c.Post("/api/v1/verify", `{"credential": `+string(credential)+`}`).Expect(200)
	words := []string{answer.At("valid"), answer.At("verdict")}
	for i := range 4 {
		words = append(words, answer.At(fmt.Sprintf("checks.%d.result", i)))
	}
	return strings.Join(words, " ")
}

func TestEachFormatAndADecisionGetALiveVerdict(t *testing.T) {
	t.Parallel()
	for _, f := range format.All {
		t.Run(string(f), func(t *testing.T) {
			t.Parallel()
			s := start(t)
			o, issued := s.collect(s.kind("first_aid", f))
			anyone := s.server.Stranger()
			all := func(c *webtest.Client, want string) {
				t.Helper()
				require.Equal(t, want, verdict(c, issued))
				require.Equal(t, want, verdict(c, s.event(o)))
			}
			all(s.api, "true valid passed passed passed passed")
			require.NoError(t, s.Keys.Rotate(s.Ctx, s.Admin))
			all(anyone, "true valid passed passed passed passed")
			all(s.server.API(s.NewOrg("south").Admin), "false other_issuer skipped failed skipped skipped")
			for _, pasted := range [][]byte{issued, s.event(o)} {
				page := anyone.Form("/verify", webtest.Values("credential", strings.Trim(string(pasted), `"`))).Expect(200)
				page.Shows("Valid", "Signature", "Issuer", "Dates", "Status", "First aid", "Basics <b>& more</b>")
				require.NotContains(t, page.Body, "Private remark")
			}
			s.Time.Set(time.Now().AddDate(0, 0, 367))
			all(anyone, "false expired passed passed failed passed")
			s.Time.Reset()
			s.Revoke(o.GrantID)
			all(anyone, "false revoked passed passed passed failed")
		})
	}
}

func TestWhatIsAlteredDeclinedOrUnreadableIsNeverValid(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind := s.kind("first_aid", format.LDPVC)
	o, issued := s.collect(kind)
	for _, bad := range [][]byte{
		bytes.Replace(issued, []byte("97.25"), []byte("99.25"), 1), bytes.Replace(s.event(o), []byte("Burns"), []byte("Bones"), 1),
		bytes.Replace(s.event(o), []byte(`"action":"accept"`), []byte(`"action":"reject"`), 1), []byte(`"a.b.c"`), []byte(`{}`), []byte(`[1]`),
	} {
		require.Equal(t, "false invalid failed skipped skipped skipped", verdict(s.api, bad), "%s", bad)
	}
	declined := s.Offer(kind, "ben@example.org", sampleClaims)
	require.NoError(t, s.decline(declined))
	require.Equal(t, "false declined passed passed passed failed", verdict(s.api, s.event(declined)))
	s.api.Post("/api/v1/verify", `{}`).Expect(400)
	s.server.Stranger().With("Authorization", "Bearer wrong").Post("/api/v1/verify", `{"credential": "a"}`).Expect(401)
}

func TestAnotherIssuerIsNamedAndNeverCalled(t *testing.T) {
	t.Parallel()
	s := start(t)
	other := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the other issuer was called") }))
	defer other.Close()
	issuer := "did:web:" + strings.ReplaceAll(other.Listener.Addr().String(), ":", "%3A") + ":o:north"
	encode := func(text string) string { return base64.RawURLEncoding.EncodeToString([]byte(text)) }
	for _, foreign := range []string{
		fmt.Sprintf(`{"@context": [%q], "issuer": {"id": %q}, "proof": {}}`, other.URL, issuer),
		fmt.Sprintf(`"%s.%s.AAAA~"`, encode(`{"alg": "RS256"}`), encode(`{"iss": "`+issuer+`"}`)),
	} {
		require.Equal(t, "false other_issuer skipped failed skipped skipped", verdict(s.server.Stranger(), []byte(foreign)))
	}
}

func TestAPublicPageShowsWhatWasChosenForAsLongAsItIsOn(t *testing.T) {
	t.Parallel()
	s := start(t)
	ada := s.Person("ada")
	g := s.Grant(ada, s.kind("first_aid", format.SDJWT), sampleClaims)
	holder, anyone, form := s.server.SignedIn(ada), s.server.Stranger(), "/my/credentials/"+string(g.ID)+"/page"
	turnOn := func() string {
		link := holder.Form(form, webtest.Values("claims", "course")).Follow().Find("#public-link").AttrOr("value", "")
		return strings.TrimPrefix(link, s.server.URL)
	}
	holder.Form(form, webtest.Values("claims", "medical")).Expect(422)
	s.server.SignedIn(s.Admin).Form(form, nil).Expect(404)
	link := turnOn()
	require.Equal(t, link, turnOn())
	for _, path := range []string{link, link + "/certificate"} {
		page := anyone.Get(path).Expect(200).Shows("Ada Sample", "First aid", "Basics <b>& more</b>")
		require.NotRegexp(t, `97\.25|Private remark|ada@example.org`, page.Body)
		require.Equal(t, "First aid: Ada Sample", page.Find(`meta[property="og:title"]`).AttrOr("content", ""))
	}
	require.Contains(t, anyone.Get(link).Find(`a[href^="https://www.linkedin.com/profile/add"]`).AttrOr("href", ""), "name=First+aid")
	require.NotContains(t, fmt.Sprint(s.Snapshot())+s.Logs(), strings.TrimPrefix(link, "/verify/"))

	holder.Form(form+"/off", nil).Expect(303)
	again := turnOn()
	anyone.Get(link).Expect(404)
	heading := func() string { return anyone.Get(again).Expect(200).Find("h1").Text() }
	require.Equal(t, "Valid", heading())
	apptest.Must(s.Grants.UpdateType(s.Ctx, s.Admin, "first_aid", func(in *grant.TypeInput) { in.Claims[0].Hidden = true }))(t)
	require.NotContains(t, anyone.Get(again).Body, "Basics")
	s.Time.Set(time.Now().AddDate(0, 0, 367))
	require.Equal(t, "Expired", heading())
	s.Time.Reset()
	s.Revoke(g.ID)
	require.Equal(t, "Revoked", heading())
	require.NotContains(t, anyone.Get(again+"/certificate").Shows("no longer holds").Body, "Sample reason")
}

func FuzzClaimedIssuer(f *testing.F) {
	for _, seed := range []string{`{"issuer": {"id": "did:web:example.org"}}`, `{"credential": {"issuer": "a"}}`, "e30.eyJpc3MiOiJhIn0.AAAA~", ".."} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) { require.True(t, fault.IsText(verification.ClaimedIssuer(raw))) })
}
