package proof_test

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/web/webtest"
)

func (s site) ask(t grant.Type, claims ...string) presentation.Started {
	return apptest.Must(s.Presentations.Ask(s.Ctx, s.Admin, presentation.Asking{Type: t.ID, Claims: claims}))(s.T)
}

func (s site) requestPath(c presentation.Started) string {
	return apptest.Must(url.Parse(apptest.Must(url.Parse(c.URI))(s.T).Query().Get("request_uri")))(s.T).Path
}

func TestChecksKeepToScopesAndAuditorsSeeNoRequest(t *testing.T) {
	t.Parallel()
	s := start(t)
	kind, other := s.Type("first_aid", granttest.Sample(format.SDJWT)), s.Type("forklift")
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
