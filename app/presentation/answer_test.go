package presentation_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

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
			kind, hook := s.Type("first_aid", granttest.Sample(f)), s.receiver(webhook.Standard, webhook.PresentationVerified)
			o, saved := s.claim(kind)
			c := s.ask(kind, "score")
			answer := apptest.Must(wallet.Present(t, c.URI, saved, wallet.Honest))(t)
			require.Equal(t, http.StatusOK, answer.Status, answer.Body)

			kept := s.result(c)
			require.Equal(t, presentation.Passed, kept.Status)
			require.Equal(t, o.GrantID, kept.Presented[0].GrantID)
			require.Equal(t, "ada@example.org", kept.Presented[0].Person.Email)
			require.Equal(t, grant.Claims{"score": granttest.Claims["score"]}, kept.Presented[0].Claims, "only what was asked for is kept")

			require.Equal(t, string(presentation.CodeReplayed), s.respond(c, answer.VPToken).Expect(400).At("error"))
			require.Equal(t, string(refusal.Nonce), s.respond(s.ask(kind, "score"), answer.VPToken).Expect(400).At("error"))
			require.Equal(t, presentation.Passed, s.result(c).Status)

			s.RunJobs()
			require.Len(t, hook.Calls(), 1)
			require.Contains(t, string(hook.Calls()[0].Body), `"claims":{"score":97.25}`)

			s.Revoke(o.GrantID)
			s.requireRefused(s.ask(kind), saved, wallet.Honest, verification.CodeRevoked)
		})
	}
}

func TestEachBadPresentationIsRefusedWithItsOwnReason(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := start(t)
	kind := s.Type("first_aid", granttest.Sample(format.SDJWT))
	_, saved := s.claim(kind)
	c := s.ask(kind, "score")
	for misbehave, reason := range map[wallet.Fault]fault.Code{
		wallet.OtherAudience: refusal.Audience, wallet.WrongHolderKey: refusal.HolderKey, wallet.OmitClaim: refusal.MissingClaim,
		wallet.AlteredDisclosure: refusal.AlteredDisclosure, wallet.RepeatedDisclosure: refusal.RepeatedDisclosure,
	} {
		s.requireRefused(c, saved, misbehave, reason)
	}
	s.requireRefused(s.ask(s.Type("forklift", granttest.Sample(format.SDJWT))), saved, wallet.IgnoreQuery, refusal.WrongCredential)
	require.Equal(t, http.StatusOK, apptest.Must(wallet.Present(t, c.URI, saved, wallet.Honest))(t).Status, "a refusal leaves the request open")

	s.Time.Set(time.Now().AddDate(-2, 0, 0))
	old := s.Offer(kind, "ben@example.org", granttest.Claims)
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

func TestParallelAnswersToOneRequestHaveOneWinner(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind := s.Type("first_aid", granttest.Sample(format.SDJWT))
	scan := s.Scan(s.OfferURI(s.Offer(kind, "ada@example.org", granttest.Claims).ID))
	held, c := decode[string](t, scan.Collect().Credential), s.ask(kind, "score")

	payload := strings.Split(s.server.Stranger().Get(s.requestPath(c)).Expect(200).Body, ".")[1]
	request := decode[map[string]json.RawMessage](t, apptest.Must(base64.RawURLEncoding.DecodeString(payload))(t))
	hash := sha256.Sum256([]byte(held))
	binding := apptest.Must(jws.Signer{Key: scan.Key}.Sign("kb+jwt", map[string]any{
		"aud": request["client_id"], "nonce": request["nonce"], "iat": s.Now().Unix(), "sd_hash": base64.RawURLEncoding.EncodeToString(hash[:]),
	}))(t)
	apptest.RequireOneWinner(t, 8, func(int) error {
		return s.Presentations.Answer(s.Ctx, "north", secret.Token(path.Base(s.requestPath(c))), fmt.Appendf(nil, `{"credential": [%q]}`, held+binding))
	})
	require.Equal(t, 1, s.Count("events WHERE type = 'presentation.verified'"))
	require.Equal(t, "97.25", s.api.Get("/api/v1/checks?status=verified").Expect(200).At("data.0.credentials.0.claims.score"))
	s.server.SignedIn(s.Admin).Get("/review/checks/"+string(c.ID)).Shows("Verified", "ada@example.org", "97.25")
}

func TestTheIndependentWalletReadsAnSDJWTAsSuspendedAndThenValidAgain(t *testing.T) {
	t.Parallel()
	wallet.Require(t)
	s := start(t)
	kind := s.Type("first_aid", granttest.Sample(format.SDJWT))
	o, saved := s.claim(kind)
	s.Suspend(o.GrantID)
	require.Equal(t, wallet.Suspended, apptest.Must(wallet.Check(t, saved))(t).Status)
	refused := s.ask(kind)
	apptest.Must(wallet.Present(t, refused.URI, saved, wallet.Honest))(t)
	require.Equal(t, verification.CodeSuspended, s.result(refused).RefusalCode)

	s.Reinstate(o.GrantID)
	require.Equal(t, wallet.Valid, apptest.Must(wallet.Check(t, saved))(t).Status)
	passed := s.ask(kind, grant.ObtainedOnField)
	apptest.Must(wallet.Present(t, passed.URI, saved, wallet.Honest))(t)
	require.Equal(t, grant.Claims{grant.ObtainedOnField: fmt.Appendf(nil, "%q", s.Day(0))}, s.result(passed).Presented[0].Claims)
}
