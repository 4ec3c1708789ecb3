package apple

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/platform/outbound"
)

// LivePushURL is Apple's push service. Passes have no sandbox.
const LivePushURL = "https://api.push.apple.com"

// ErrDeviceGone says that a push token leads nowhere, so its registration should be deleted.
var ErrDeviceGone = errors.New("the phone's push token is no longer valid")

// Pusher tells phones to fetch their passes again.
type Pusher struct {
	provider pass.Provider
	baseURL  string
}

// NewPusher makes a client that presents the pass certificate. Keep it for many pushes, then Close it.
func (s *Signer) NewPusher(client *http.Client, baseURL string) (*Pusher, error) {
	client, err := outbound.WithCertificate(client, tls.Certificate{Certificate: [][]byte{s.certificate.Raw, s.intermediate.Raw}, PrivateKey: s.key})
	if err != nil {
		return nil, fmt.Errorf("make the client for Apple's push service: %w", err)
	}
	provider := pass.Provider{Name: "Apple", HTTP: client, Header: http.Header{"Apns-Topic": {s.PassTypeID}}}
	return &Pusher{provider, strings.TrimRight(baseURL, "/")}, nil
}

// The token comes from a phone and becomes part of a path.
var pushTokenForm = regexp.MustCompile(`^[0-9A-Za-z_-]{1,200}$`)

// Push sends the empty notification. The error is ErrDeviceGone or a *pass.Error.
func (p *Pusher) Push(ctx context.Context, pushToken string) error {
	if !pushTokenForm.MatchString(pushToken) {
		return ErrDeviceGone
	}
	err := p.provider.Do(ctx, pass.Call{Action: "notify the phone", Method: http.MethodPost, URL: p.baseURL + "/3/device/" + pushToken, JSON: struct{}{}})
	if e := pass.As(err); e != nil && (e.Status == http.StatusGone || e.Code == "BadDeviceToken") {
		return ErrDeviceGone
	}
	return err
}

// Close ends the pusher's idle connections.
func (p *Pusher) Close() { p.provider.HTTP.CloseIdleConnections() }
