package proof_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/webhook"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

// site is a served organisation, with its admin's API client.
type site struct {
	*apptest.Org
	server *webtest.Server
	api    *webtest.Client
}

func start(t testing.TB) site {
	server := webtest.Start(t, apptest.AllowPrivateTargets)
	o := server.NewOrg("north")
	return site{o, server, server.API(o.Admin)}
}

// sampleClaims has one claim of each of the seven types, and one that is hidden.
var sampleClaims = grant.Claims{
	"course": json.RawMessage(`"Basics <b>& more</b>"`), "score": json.RawMessage(`97.25`), "passed": json.RawMessage(`true`),
	"taken_on": json.RawMessage(`"2026-03-31"`), "venue": json.RawMessage(`{"town":"Riverside","room":{"floor":2}}`),
	"modules": json.RawMessage(`["CPR","Burns"]`), "report": json.RawMessage(`"https://example.org/report.pdf"`),
	"medical": json.RawMessage(`"Private remark"`),
}

// kind adds a type for sampleClaims, valid for a year.
func (s site) kind(value string, f format.Format) grant.Type {
	return s.Type(value, apptest.ValidFor(365), func(in *grant.TypeInput) { in.Format = f }, apptest.WithClaims(
		grant.Definition{Name: "course", Label: "Course", Type: grant.String},
		grant.Definition{Name: "score", Label: "Score", Type: grant.Number},
		grant.Definition{Name: "passed", Label: "Passed", Type: grant.Boolean},
		grant.Definition{Name: "taken_on", Label: "Taken on", Type: grant.Date},
		grant.Definition{Name: "venue", Label: "Venue", Type: grant.Object},
		grant.Definition{Name: "modules", Label: "Modules", Type: grant.Array},
		grant.Definition{Name: "report", Label: "Report", Type: grant.PDF},
		grant.Definition{Name: "medical", Label: "Medical", Type: grant.String, Hidden: true},
	))
}

// collect has an offer to ada@example.org collected, and returns it as it is then, with its credential.
func (s site) collect(t grant.Type) (offer.Offer, json.RawMessage) {
	o := s.Offer(t, "ada@example.org", sampleClaims)
	issued := s.Scan(s.OfferURI(o.ID)).Collect()
	return apptest.Must(s.Offers.Get(s.Ctx, s.Admin, o.ID))(s.T), issued.Credential
}

// claim is collect by the independent wallet.
func (s site) claim(t grant.Type) (offer.Offer, wallet.Result) {
	o := s.Offer(t, "ada@example.org", sampleClaims)
	saved := apptest.Must(wallet.Claim(s.T, s.OfferURI(o.ID), wallet.Options{}))(s.T)
	return apptest.Must(s.Offers.Get(s.Ctx, s.Admin, o.ID))(s.T), saved
}

type received struct {
	header http.Header
	body   []byte
}

// receiver is an endpoint on loopback that answers with status, and echoes what it was sent.
type receiver struct {
	webhook.Endpoint
	keys   webhook.Keys
	status atomic.Int32
	path   string // of the endpoint in the API

	mu    sync.Mutex
	calls []received
}

func (s site) receiver(style webhook.Style, events ...webhook.Kind) *receiver {
	r := &receiver{}
	r.status.Store(http.StatusOK)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		r.mu.Lock()
		r.calls = append(r.calls, received{request.Header, body})
		r.mu.Unlock()
		w.WriteHeader(int(r.status.Load()))
		_, _ = w.Write(body)
	}))
	s.T.Cleanup(server.Close)
	var err error
	r.Endpoint, r.keys, err = s.Webhooks.Create(s.Ctx, s.Admin, webhook.Input{URL: server.URL, Style: style, Events: events})
	r.path = "/api/v1/webhooks/" + string(apptest.Must(r.ID, err)(s.T))
	return r
}

func (r *receiver) got() []received {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.calls)
}

func decode[T any](t testing.TB, raw []byte) (value T) {
	t.Helper()
	require.NoError(t, json.Unmarshal(raw, &value))
	return value
}
