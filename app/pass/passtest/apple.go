package passtest

import (
	"crypto/tls"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/laurel-portal/laurel/app/pass/apple"
)

// Apple is the push service, with the authority whose certificates it accepts.
type Apple struct {
	fake
	Authority *Authority
	URL       string
	Settings  apple.Settings // valid for a year

	pushes, gone []string
}

// NewApple starts the fake. It speaks TLS, so a client must trust Roots.
func NewApple(t testing.TB) *Apple {
	a := &Apple{Authority: NewAuthority()}
	a.Settings = a.Authority.Settings(time.Now().AddDate(1, 0, 0))
	a.prepare(t)
	a.mux.HandleFunc("POST /3/device/{token}", a.push)
	a.server.EnableHTTP2 = true
	a.server.TLS = &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: a.Authority.pool()}
	a.server.StartTLS()
	a.URL = a.server.URL
	return a
}

func (a *Apple) push(w http.ResponseWriter, r *http.Request) {
	switch token := r.PathValue("token"); {
	case !a.decode(w, r, "application/json", &struct{}{}):
	case r.ProtoMajor != 2:
		a.malformed(w, r, "only HTTP/2 is spoken")
	case r.Header.Get("apns-topic") != PassTypeID:
		a.malformed(w, r, "the topic must be the certificate's pass type")
	case slices.Contains(a.gone, token):
		reply(w, http.StatusGone, object{"reason": "Unregistered"})
	default:
		a.pushes = append(a.pushes, token)
	}
}

// Pushes returns the push token of each notification accepted, in order.
func (a *Apple) Pushes() []string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.Clone(a.pushes)
}

// Unregister makes pushes to the token answer 410, as for a wiped phone.
func (a *Apple) Unregister(pushToken string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.gone = append(a.gone, pushToken)
}
