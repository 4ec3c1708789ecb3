package proof_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func (s site) ask(t grant.Type, claims ...string) presentation.Started {
	return apptest.Must(s.Presentations.Ask(s.Ctx, s.Admin, presentation.Asking{Type: t.ID, Claims: claims}))(s.T)
}

func (s site) result(c presentation.Started) presentation.Check {
	return apptest.Must(s.Presentations.Get(s.Ctx, s.Admin, c.ID))(s.T)
}

func (s site) requestPath(c presentation.Started) string {
	return apptest.Must(url.Parse(apptest.Must(url.Parse(c.URI))(s.T).Query().Get("request_uri")))(s.T).Path
}

// respond posts a vp_token as a wallet would.
func (s site) respond(c presentation.Started, vpToken json.RawMessage) *webtest.Response {
	return s.server.Stranger().Form(s.requestPath(c)+"/response", webtest.Values("vp_token", string(vpToken)))
}

func (s site) requireRefused(c presentation.Started, saved wallet.Result, misbehave wallet.Fault, reason fault.Code) {
	s.T.Helper()
	answer := apptest.Must(wallet.Present(s.T, c.URI, saved, misbehave))(s.T)
	require.Equal(s.T, http.StatusBadRequest, answer.Status, "%s: %s", misbehave, answer.Body)
	require.Equal(s.T, reason, decode[struct{ Error fault.Code }](s.T, []byte(answer.Body)).Error, misbehave)
	kept := s.result(c)
	require.Equal(s.T, presentation.Refused, kept.Status)
	require.Equal(s.T, reason, kept.RefusalCode)
	require.Empty(s.T, kept.Presented)
}

func TestAnIndependentHolderIsVerifiedOnceInEachFormat(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	for _, f := range format.All {
		t.Run(string(f), func(t *testing.T) {
			t.Parallel()
			s := start(t)
			kind, hook := s.kind("first_aid", f), s.receiver(webhook.Standard, webhook.PresentationVerified)
			o, saved := s.claim(kind)
			c := s.ask(kind, "score")
			answer := apptest.Must(wallet.Present(t, c.URI, saved, wallet.Honest))(t)
			require.Equal(t, http.StatusOK, answer.Status, answer.Body)

			kept := s.result(c)
			require.Equal(t, presentation.Passed, kept.Status)
			require.Equal(t, o.GrantID, kept.Presented[0].GrantID)
			require.Equal(t, "ada@example.org", kept.Presented[0].Person.Email)
			require.Equal(t, grant.Claims{"score": sampleClaims["score"]}, kept.Presented[0].Claims, "only what was asked for is kept")

			require.Equal(t, string(presentation.CodeReplayed), s.respond(c, answer.VPToken).Expect(400).At("error"))
			require.Equal(t, string(refusal.Nonce), s.respond(s.ask(kind, "score"), answer.VPToken).Expect(400).At("error"))
			require.Equal(t, presentation.Passed, s.result(c).Status)

			s.RunJobs()
			require.Len(t, hook.got(), 1)
			require.Contains(t, string(hook.got()[0].body), `"claims":{"score":97.25}`)

			s.Revoke(o.GrantID)
			s.requireRefused(s.ask(kind), saved, wallet.Honest, verification.CodeRevoked)
		})
	}
}

func TestEachBadPresentationIsRefusedWithItsOwnReason(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := start(t)
	kind := s.kind("first_aid", format.SDJWT)
	_, saved := s.claim(kind)
	c := s.ask(kind, "score")
	for misbehave, reason := range map[wallet.Fault]fault.Code{
		wallet.OtherAudience: refusal.Audience, wallet.WrongHolderKey: refusal.HolderKey, wallet.OmitClaim: refusal.MissingClaim,
		wallet.AlteredDisclosure: refusal.AlteredDisclosure, wallet.RepeatedDisclosure: refusal.RepeatedDisclosure,
	} {
		s.requireRefused(c, saved, misbehave, reason)
	}
	s.requireRefused(s.ask(s.kind("forklift", format.SDJWT)), saved, wallet.IgnoreQuery, refusal.WrongCredential)
	require.Equal(t, http.StatusOK, apptest.Must(wallet.Present(t, c.URI, saved, wallet.Honest))(t).Status, "a refusal leaves the request open")

	s.Time.Set(time.Now().AddDate(-2, 0, 0))
	old := s.Offer(kind, "ben@example.org", sampleClaims)
	scan := s.Scan(s.OfferURI(old.ID))
	expired := heldBy(t, scan, saved.Claims["vct"], scan.Collect().Credential)
	s.Time.Reset()
	s.requireRefused(s.ask(kind), expired, wallet.Honest, refusal.Expired)
}

// heldBy puts an SD-JWT into the independent wallet, which would not itself collect one that has expired.
func heldBy(t *testing.T, scan apptest.Scan, vct, issued json.RawMessage) wallet.Result {
	return wallet.Result{Format: string(format.SDJWT), Credential: issued, Claims: map[string]json.RawMessage{"vct": vct}, Holder: wallet.Holder{
		Algorithm:  "ES256",
		PublicJWK:  apptest.Must(json.Marshal(jose.JSONWebKey{Key: scan.Key.Public()}))(t),
		PrivateJWK: apptest.Must(json.Marshal(jose.JSONWebKey{Key: scan.Key}))(t),
	}}
}
