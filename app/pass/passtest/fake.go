// Package passtest has strict fakes of Apple, Google and HID on loopback, for tests only.
// They declare their own wire types, so that a client's mistake is not mirrored here.
// A malformed request fails the test; wrong credentials get the service's own refusal.
package passtest

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/laurel-portal/laurel/app/platform/outbound"
)

// fake is what the three share. Handlers run one at a time, under mu.
type fake struct {
	t      testing.TB
	server *httptest.Server
	mux    *http.ServeMux

	mu       sync.Mutex
	failures []int
	requests []string
	tokens   map[string]bool
}

// prepare makes the server, for the caller to start.
func (f *fake) prepare(t testing.TB) {
	f.t, f.mux, f.tokens = t, http.NewServeMux(), map[string]bool{}
	f.mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) { f.malformed(w, r, "no such route") })
	f.server = httptest.NewUnstartedServer(http.HandlerFunc(f.serve))
	f.server.Config.ErrorLog = log.New(io.Discard, "", 0) // refused handshakes are expected
	t.Cleanup(f.server.Close)
}

func (f *fake) serve(w http.ResponseWriter, r *http.Request) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.requests = append(f.requests, r.Method+" "+r.URL.Path)
	status := 0
	if len(f.failures) > 0 {
		status, f.failures = f.failures[0], f.failures[1:]
	}
	if status == 0 {
		f.mux.ServeHTTP(w, r)
		return
	}
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	// Echoing the request shows up a client that copies answers into its errors.
	body, _ := io.ReadAll(r.Body) // any part of it will do
	reply(w, status, object{"error": r.URL.Path + " " + r.Header.Get("Authorization") + " " + string(body)})
}

// Fail answers the next requests, token requests included, with these statuses in order. A 0 lets one through.
// It replaces any failures still waiting, so Fail() ends an outage.
func (f *fake) Fail(statuses ...int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failures = statuses
}

// Requests returns the method and path of each request so far.
func (f *fake) Requests() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return append([]string(nil), f.requests...)
}

// ForgetTokens makes every access token given so far answer 401.
func (f *fake) ForgetTokens() {
	f.mu.Lock()
	defer f.mu.Unlock()
	clear(f.tokens)
}

// Roots returns the pool that trusts the fake, if it speaks TLS.
func (f *fake) Roots() *x509.CertPool {
	roots := x509.NewCertPool()
	if certificate := f.server.Certificate(); certificate != nil {
		roots.AddCert(certificate)
	}
	return roots
}

// HTTP returns a guarded client that may reach loopback and trusts the fake.
func (f *fake) HTTP() *http.Client {
	return outbound.Guard{AllowPrivate: true}.Client(outbound.Options{RootCAs: f.Roots()})
}

func (f *fake) giveToken(w http.ResponseWriter) {
	token := "access-" + rand.Text()
	f.tokens[token] = true
	reply(w, http.StatusOK, object{"access_token": token, "token_type": "Bearer", "expires_in": 3600})
}

// guarded adds a route that needs an access token.
func (f *fake) guarded(pattern string, handler http.HandlerFunc) {
	f.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		if token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); !ok || !f.tokens[token] {
			reply(w, http.StatusUnauthorized, object{"error": "invalid_token"})
			return
		}
		handler(w, r)
	})
}

// decode refuses another media type and any field that into does not have.
func (f *fake) decode(w http.ResponseWriter, r *http.Request, contentType string, into any) bool {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if r.Header.Get("Content-Type") != contentType {
		f.malformed(w, r, "the type must be "+contentType)
		return false
	}
	if err := decoder.Decode(into); err != nil {
		f.malformed(w, r, err.Error())
		return false
	}
	return true
}

func (f *fake) malformed(w http.ResponseWriter, r *http.Request, why string) {
	f.t.Errorf("passtest: %s %s: %s", r.Method, r.URL.Path, why)
	w.WriteHeader(http.StatusBadRequest)
}

type object = map[string]any

func reply(w http.ResponseWriter, status int, body object) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has hung up
}

// rsaKey is made once, because that is slow.
var rsaKey = sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
