package verification_test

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
	"github.com/laurel-portal/laurel/app/grant/granttest"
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
			o, issued := s.collect(s.Type("first_aid", granttest.Sample(f)))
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
	kind := s.Type("first_aid", granttest.Sample(format.LDPVC))
	o, issued := s.collect(kind)
	for _, bad := range [][]byte{
		bytes.Replace(issued, []byte("97.25"), []byte("99.25"), 1), bytes.Replace(s.event(o), []byte("Burns"), []byte("Bones"), 1),
		bytes.Replace(s.event(o), []byte(`"action":"accept"`), []byte(`"action":"reject"`), 1), []byte(`"a.b.c"`), []byte(`{}`), []byte(`[1]`),
	} {
		require.Equal(t, "false invalid failed skipped skipped skipped", verdict(s.api, bad), "%s", bad)
	}
	declined := s.Offer(kind, "ben@example.org", granttest.Claims)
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

func FuzzClaimedIssuer(f *testing.F) {
	for _, seed := range []string{`{"issuer": {"id": "did:web:example.org"}}`, `{"credential": {"issuer": "a"}}`, "e30.eyJpc3MiOiJhIn0.AAAA~", ".."} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) { require.True(t, fault.IsText(verification.ClaimedIssuer(raw))) })
}

func TestACredentialFromTheFutureIsNotYetValid(t *testing.T) {
	t.Parallel()
	s := start(t)
	_, issued := s.collect(s.Type("first_aid", granttest.Sample(format.LDPVC)))
	s.Time.Set(time.Now().AddDate(0, 0, -2))
	require.Equal(t, verification.NotYetValid, apptest.Must(s.Verifier.Verify(s.Ctx, s.Admin, issued))(t).Outcome)
}
