package wallet_test

import (
	"crypto/rand"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/dcql"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/format/refusal"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

type verdict struct {
	Code   fault.Code
	Claims map[string]json.RawMessage
}

// request returns the URI of a new request for claims, which can be answered once.
func (s *issuer) request(t *testing.T, signed bool, claims ...string) string {
	path := "/response/" + rand.Text()
	challenge := jws.Challenge{Audience: "redirect_uri:" + s.URL + path, Nonce: rand.Text()}
	if signed {
		challenge.Audience = "decentralized_identifier:" + s.did
	}
	query := dcql.New(s.format, credentialType, claims)
	var answered atomic.Bool
	s.mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
		if answered.Swap(true) {
			reply(w, http.StatusBadRequest, verdict{Code: "answered"})
			return
		}
		presented, err := query.Verify([]byte(r.FormValue("vp_token")), s.keys(), challenge, time.Now())
		if err != nil {
			reply(w, http.StatusBadRequest, verdict{Code: refusal.Code(err)})
			return
		}
		reply(w, http.StatusOK, verdict{Claims: presented[dcql.CredentialID][0].Claims})
	})

	parameters := map[string]string{
		"client_id": challenge.Audience, "nonce": challenge.Nonce,
		"response_type": "vp_token", "response_mode": "direct_post", "response_uri": s.URL + path,
	}
	values, payload := url.Values{}, object{"dcql_query": query, "aud": "https://self-issued.me/v2"}
	for name, value := range parameters {
		values.Set(name, value)
		payload[name] = value
	}
	if !signed {
		encoded, err := json.Marshal(query)
		require.NoError(t, err)
		values.Set("dcql_query", string(encoded))
		return "openid4vp://?" + values.Encode()
	}
	token, err := s.p256.Sign("oauth-authz-req+jwt", payload)
	require.NoError(t, err)
	s.mux.HandleFunc(path+"/request", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/oauth-authz-req+jwt")
		_, _ = io.WriteString(w, token)
	})
	return "openid4vp://?" + url.Values{"client_id": {challenge.Audience}, "request_uri": {s.URL + path + "/request"}}.Encode()
}

func present(t *testing.T, requestURI string, saved wallet.Result, misbehave wallet.Fault) verdict {
	t.Helper()
	answer, err := wallet.Present(t, requestURI, saved, misbehave)
	require.NoError(t, err, misbehave)
	var v verdict
	require.NoError(t, json.Unmarshal([]byte(answer.Body), &v))
	require.Equal(t, v.Code == "", answer.Status == http.StatusOK)
	return v
}

func TestHonestPresentationIsAccepted(t *testing.T) {
	t.Parallel()
	for _, f := range formats {
		for algorithm, binding := range map[string]string{"ES256": "did:jwk", "EdDSA": "did:key"} {
			t.Run(string(f)+" "+algorithm, func(t *testing.T) {
				t.Parallel()
				s := newIssuer(t, f, "1.0")
				saved := s.claim(t, wallet.Options{Algorithm: algorithm, Binding: binding})
				v := present(t, s.request(t, algorithm == "ES256", "score", "address"), saved, wallet.Honest)
				require.Empty(t, v.Code)
				require.JSONEq(t, "97.25", string(v.Claims["score"]))
				if f == format.SDJWT {
					require.ElementsMatch(t, []string{"score", "address"}, slices.Collect(maps.Keys(v.Claims)))
				}
			})
		}
	}
}

func TestEachMisbehaviourHasItsOwnReason(t *testing.T) {
	t.Parallel()
	for _, f := range formats {
		t.Run(string(f), func(t *testing.T) {
			t.Parallel()
			reasons := map[wallet.Fault]fault.Code{
				wallet.OtherAudience:     refusal.Audience,
				wallet.OtherNonce:        refusal.Nonce,
				wallet.WrongHolderKey:    refusal.HolderKey,
				wallet.AlteredDisclosure: refusal.Signature,
				wallet.Replay:            "answered",
			}
			if f == format.SDJWT {
				reasons[wallet.AlteredDisclosure] = refusal.AlteredDisclosure
				reasons[wallet.RepeatedDisclosure] = refusal.RepeatedDisclosure
				reasons[wallet.OmitClaim] = refusal.MissingClaim
			}
			s := newIssuer(t, f, "1.0")
			saved := s.claim(t, wallet.Options{})
			for misbehave, reason := range reasons {
				require.Equal(t, reason, present(t, s.request(t, false, "score"), saved, misbehave).Code, misbehave)
			}

			_, err := wallet.Present(t, s.request(t, false, "absent"), saved, wallet.Honest)
			require.ErrorContains(t, err, "does not match the query")
			require.Equal(t, refusal.MissingClaim, present(t, s.request(t, false, "absent"), saved, wallet.IgnoreQuery).Code)
		})
	}
}
