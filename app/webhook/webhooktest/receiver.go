// Package webhooktest gives tests an endpoint that keeps what it is sent.
package webhooktest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/webhook"
)

// Call is one request that a Receiver got.
type Call struct {
	Header http.Header
	Body   []byte
}

// Verify checks the call's signature with the Standard Webhooks library.
func (c Call) Verify(secret string) error {
	verifier, err := standardwebhooks.NewWebhook(secret)
	if err != nil {
		return err
	}
	return verifier.Verify(c.Body, c.Header)
}

// Receiver is an endpoint on loopback that answers with Status, and echoes what it was sent.
type Receiver struct {
	webhook.Endpoint
	Keys   webhook.Keys
	Status atomic.Int32 // 200 at first

	mu    sync.Mutex
	calls []Call
}

// Start serves a receiver and has admin add it. The installation must allow private targets.
func Start(t testing.TB, webhooks *webhook.Service, admin account.Actor, style webhook.Style, events ...webhook.Kind) *Receiver {
	t.Helper()
	r := &Receiver{}
	r.Status.Store(http.StatusOK)
	server := httptest.NewServer(http.HandlerFunc(r.serve))
	t.Cleanup(server.Close)
	var err error
	r.Endpoint, r.Keys, err = webhooks.Create(t.Context(), admin, webhook.Input{URL: server.URL, Style: style, Events: events})
	require.NoError(t, err)
	return r
}

func (r *Receiver) serve(w http.ResponseWriter, request *http.Request) {
	body, _ := io.ReadAll(request.Body) // a short body fails the test that reads it
	r.mu.Lock()
	r.calls = append(r.calls, Call{Header: request.Header, Body: body})
	r.mu.Unlock()
	w.WriteHeader(int(r.Status.Load()))
	_, _ = w.Write(body) // some statuses allow no body
}

// Calls returns the calls so far, the oldest first.
func (r *Receiver) Calls() []Call {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.calls)
}

// Path is the endpoint's address in the API.
func (r *Receiver) Path() string { return "/api/v1/webhooks/" + string(r.ID) }
