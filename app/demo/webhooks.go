package demo

import (
	"io"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/laurel-portal/laurel/app/webhook"
)

// rotaHost is a name that never resolves, so nothing is sent anywhere even if the data is later served without --demo.
const rotaHost = "rota.sample.invalid"

// rota stands in for a system that receives the organisation's webhooks.
type rota struct{ down atomic.Bool }

func (r *rota) RoundTrip(request *http.Request) (*http.Response, error) {
	status, answer := http.StatusOK, `{"received": true}`
	if r.down.Load() {
		status, answer = http.StatusServiceUnavailable, "The sample rota is down for maintenance."
	}
	return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(answer)), Request: request}, request.Body.Close()
}

// webhooks tells the rota of the last weeks' events. It is down for a short while, and what it missed is delivered later.
func (s *story) webhooks(receiver *rota) {
	s.at(26, func() {
		_, _, err := s.Webhooks.Create(s.ctx, s.cast["morgan"], webhook.Input{URL: "https://" + rotaHost + "/laurel", Events: []webhook.Kind{
			webhook.GrantCreated, webhook.GrantRevoked, webhook.GrantExpired, webhook.RequestCreated, webhook.BatchCompleted,
		}})
		check(err)
	})
	s.at(1.21, func() { receiver.down.Store(true) })
	s.at(1.195, func() {
		receiver.down.Store(false)
		check(s.Jobs.Hasten(s.ctx))
	})
}
