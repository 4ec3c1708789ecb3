package proof_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/format/jws"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestParallelAnswersToOneRequestHaveOneWinner(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind := s.kind("first_aid", format.SDJWT)
	scan := s.Scan(s.OfferURI(s.Offer(kind, "ada@example.org", sampleClaims).ID))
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

func TestACheckEndsWithTimeRefusalsOrItsInvitation(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind, invitation := s.Type("first_aid"), id.New[id.Invitation]()
	guessed, late := s.ask(kind), s.ask(kind)
	for range presentation.MaxRefusals {
		require.Equal(t, "malformed", s.respond(guessed, []byte("nonsense")).Expect(400).At("error"))
	}
	withdrawn := apptest.Must(db.InTx(s.Ctx, s.DB, func(tx bun.Tx) (presentation.Started, error) {
		c, err := s.Presentations.Start(s.Ctx, tx, s.Admin.Source(), presentation.Asking{Type: kind.ID, Invitation: invitation})
		return c, errors.Join(err, s.Presentations.Withdraw(s.Ctx, tx, invitation))
	}))(t)
	require.Equal(t, withdrawn.ID, apptest.Must(s.Presentations.Latest(s.Ctx, s.DB, invitation))(t).ID)
	for _, c := range []presentation.Started{guessed, withdrawn} {
		require.Equal(t, "request_ended", s.respond(c, nil).Expect(400).At("error"))
	}
	s.Time.Set(time.Now().Add(presentation.Life))
	s.server.Stranger().Get(s.requestPath(late)).Expect(400)
	require.Equal(t, presentation.Expired, s.result(late).Status)
}

func TestChecksKeepToScopesAndAuditorsSeeNoRequest(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind, other := s.kind("first_aid", format.SDJWT), s.Type("forklift")
	ines, audrey := s.Issuer("ines", kind), s.Person("audrey", account.Auditor)
	api := s.server.API(ines)
	api.Post("/api/v1/checks", `{"credentialType": "forklift"}`).Expect(403)
	api.Post("/api/v1/checks", `{"credentialType": "first_aid", "claims": ["absent"]}`).Expect(400)
	api.Get("/api/v1/checks/" + string(s.ask(other).ID)).Expect(403)
	const query = `{"dcqlQuery": {"credentials": [{"id": "a", "format": "dc+sd-jwt", "meta": {"vct_values": [%q]}}]}}`
	api.Post("/api/v1/checks", fmt.Sprintf(query, other.VCT(s.Site, s.Org.Org))).Expect(403)
	api.Post("/api/v1/checks", fmt.Sprintf(query, "https://example.org/other")).Expect(400)
	created := api.Post("/api/v1/checks", fmt.Sprintf(query, kind.VCT(s.Site, s.Org.Org))).Expect(201)
	require.Contains(t, created.At("requestUri"), "openid4vp://")
	require.Equal(t, "1", api.Get("/api/v1/checks").At("meta.totalItems"))

	page := "/review/checks/" + created.At("id")
	require.NotContains(t, s.server.API(audrey).Get("/api/v1/checks").Expect(200).Body+s.server.SignedIn(audrey).Get(page).Expect(200).Body, "openid4vp")

	staff := s.server.SignedIn(ines)
	shown := staff.Form("/review/checks/new", webtest.Values("type", "first_aid", "claims", "score")).Follow().Shows("Waiting for a wallet", "Score")
	poll := shown.Find("[hx-get*=progress]").AttrOr("hx-get", "")
	staff.HTMX().Get(poll).Expect(204)
	response := s.requestPath(presentation.Started{URI: shown.Find("#request-link").AttrOr("value", "")}) + "/response"
	s.server.Stranger().Form(response, webtest.Values("error", "access_denied")).Expect(200)
	staff.HTMX().Get(poll).Expect(200).Shows("Refused", "The holder declined")
}
