package presentation_test

import (
	"encoding/json"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/app/webhook/webhooktest"
	"github.com/laurel-portal/laurel/db/dbtest"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// site is a served organisation, with its admin's API client.
type site struct {
	*apptest.Org
	server *webtest.Server
	api    *webtest.Client
}

func start(t testing.TB) site {
	server := webtest.Start(t, apptest.AllowPrivateTargets)
	o := server.NewOrg("north")
	return site{Org: o, server: server, api: server.API(o.Admin)}
}

func (s site) receiver(style webhook.Style, events ...webhook.Kind) *webhooktest.Receiver {
	return webhooktest.Start(s.T, s.Webhooks, s.Admin, style, events...)
}

// claim has the independent wallet collect an offer to ada@example.org, and returns the offer as it is then.
func (s site) claim(t grant.Type) (offer.Offer, wallet.Result) {
	o := s.Offer(t, "ada@example.org", granttest.Claims)
	saved := apptest.Must(wallet.Claim(s.T, s.OfferURI(o.ID), wallet.Options{}))(s.T)
	return apptest.Must(s.Offers.Get(s.Ctx, s.Admin, o.ID))(s.T), saved
}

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

func decode[T any](t testing.TB, raw []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(raw, &value))
	return value
}
