package outbound

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"syscall"
	"time"
)

// The bounds of a client whose Options leave them zero.
const (
	DefaultTimeout  = 15 * time.Second
	DefaultMaxBytes = 1 << 20
)

// ErrTooLarge is what reading a response body returns past the client's limit.
var ErrTooLarge = errors.New("the response is too large")

// Options bound a client.
type Options struct {
	Timeout  time.Duration  // for the whole exchange, the body included
	MaxBytes int64          // of a response body, after decompression
	RootCAs  *x509.CertPool // nil for the system's
}

// Client returns a client that connects only where the guard allows. It uses no proxy, offers
// HTTP/2, and hands a redirect back as the response. Keep it: it pools connections.
func (g Guard) Client(o Options) *http.Client {
	// Control sees the very address being connected to, so a name cannot resolve
	// to one address for the check and to another for the call.
	dialer := &net.Dialer{Timeout: 10 * time.Second, Control: func(_, address string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(address)
		if err != nil {
			return ErrReserved
		}
		return g.CheckAddr(target.Addr())
	}}
	return &http.Client{
		Timeout:       cmp.Or(o.Timeout, DefaultTimeout),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Transport: &bounded{limit: cmp.Or(o.MaxBytes, DefaultMaxBytes), Transport: &http.Transport{
			DialContext:            dialer.DialContext,
			TLSClientConfig:        &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: o.RootCAs},
			ForceAttemptHTTP2:      true,
			TLSHandshakeTimeout:    10 * time.Second,
			IdleConnTimeout:        90 * time.Second,
			MaxIdleConns:           100,
			MaxIdleConnsPerHost:    8,
			MaxResponseHeaderBytes: 64 << 10,
		}},
	}
}

// WithCertificate returns a client like the given one that presents certificate, on connections of its own.
func WithCertificate(client *http.Client, certificate tls.Certificate) (*http.Client, error) {
	present := func(t *http.Transport) *http.Transport {
		t = t.Clone()
		if t.TLSClientConfig == nil {
			t.TLSClientConfig = &tls.Config{MinVersion: tls.VersionTLS12}
		}
		t.TLSClientConfig.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &certificate, nil }
		t.ForceAttemptHTTP2 = true
		return t
	}
	copied := *client
	switch t := client.Transport.(type) {
	case *bounded:
		copied.Transport = &bounded{Transport: present(t.Transport), limit: t.limit}
	case *http.Transport:
		copied.Transport = present(t)
	default:
		return nil, fmt.Errorf("a transport of type %T cannot present a certificate", t)
	}
	return &copied, nil
}

type bounded struct {
	*http.Transport
	limit int64
}

func (b *bounded) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := b.Transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	response.Body = boundedBody{http.MaxBytesReader(nil, response.Body, b.limit)}
	return response, nil
}

// boundedBody renames the error of MaxBytesReader, which a handler would take for its own request's.
type boundedBody struct{ io.ReadCloser }

func (b boundedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		err = ErrTooLarge
	}
	return n, err
}
