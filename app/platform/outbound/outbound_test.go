package outbound

import (
	"compress/gzip"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

var open = Guard{AllowPrivate: true}

// CheckAddr and CheckURL are pure: none of the addresses in these two tests is contacted.
func TestAddressesAreJudgedByTheirNetwork(t *testing.T) {
	t.Parallel()
	for want, addresses := range map[error]string{
		nil:         "93.184.216.34 172.32.0.1 2606:2800:220:1::1 64:ff9b::5db8:d822",
		ErrPrivate:  "127.0.0.1 127.9.9.9 ::1 10.1.2.3 172.16.0.1 192.168.1.1 100.64.0.1 fd12::1 ::ffff:10.0.0.1 64:ff9b::7f00:1",
		ErrReserved: "0.0.0.0 :: 169.254.169.254 ::ffff:169.254.0.1 fe80::1%eth0 224.0.0.1 255.255.255.255 ff02::1 ::7f00:1 2002:7f00:1:: fd00:ec2::254",
	} {
		for address := range strings.FieldsSeq(addresses) {
			addr := netip.MustParseAddr(address)
			require.Equal(t, want, Guard{}.CheckAddr(addr), address)
			require.Equal(t, want == ErrReserved, open.CheckAddr(addr) != nil, address)
		}
	}
	require.ErrorIs(t, open.CheckAddr(netip.Addr{}), ErrReserved)
}

func TestCheckURLBlamesTheField(t *testing.T) {
	t.Parallel()
	for raw, want := range map[string]string{
		"": "Enter the URL", "example.org": "in the form", "ftp://example.org": "in the form", "https://example.org/a b": "in the form",
		"https://a:b@example.org": "password", "https://example.org:70000": "port", "https://example.org/" + strings.Repeat("a", 2000): "2000",
		"http://LOCALHOST.:80": "--allow-private-targets", "http://[::1]/": "--allow-private-targets",
		"http://2130706433/": "never calls", "http://0x7f.1/": "never calls", "http://169.254.0.1/": "never calls",
	} {
		_, err := Guard{}.CheckURL("url", raw)
		require.ErrorContains(t, err, want, raw)
		require.Equal(t, "url", fault.As(err).Fields[0].Field)
	}
	got, err := Guard{}.CheckURL("url", " https://example.org/hook?a=1\n")
	require.NoError(t, err)
	require.Equal(t, "https://example.org/hook?a=1", got)
	_, err = open.CheckURL("url", "http://localhost:9000")
	require.NoError(t, err)
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func get(client *http.Client, url string) (int, string, error) {
	response, err := client.Get(url)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return response.StatusCode, string(body), err
}

func TestLoopbackIsReachedOnlyWhenAllowed(t *testing.T) {
	t.Parallel()
	var calls atomic.Int32
	url := serve(t, func(http.ResponseWriter, *http.Request) { calls.Add(1) })
	for _, target := range []string{url, strings.Replace(url, "127.0.0.1", "localhost", 1)} {
		_, _, err := get(Guard{}.Client(Options{}), target)
		require.True(t, Refused(err), "%v", err)
	}
	require.Zero(t, calls.Load())
	_, _, err := get(open.Client(Options{}), url)
	require.NoError(t, err)
	require.EqualValues(t, 1, calls.Load())
}

func TestRedirectIsHandedBack(t *testing.T) {
	t.Parallel()
	url := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/again", http.StatusFound) })
	status, _, err := get(open.Client(Options{}), url)
	require.NoError(t, err)
	require.Equal(t, http.StatusFound, status)
}

func TestSizeIsBoundedAfterDecompression(t *testing.T) {
	t.Parallel()
	url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packed := gzip.NewWriter(w)
		_, err := packed.Write(make([]byte, 5000))
		assert.NoError(t, errors.Join(err, packed.Close()))
	})
	_, _, err := get(open.Client(Options{MaxBytes: 4999}), url)
	require.ErrorIs(t, err, ErrTooLarge)
	_, body, err := get(open.Client(Options{MaxBytes: 5000}), url)
	require.NoError(t, err)
	require.Len(t, body, 5000)
}

func TestStalledBodyTimesOut(t *testing.T) {
	t.Parallel()
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	_, _, err := get(open.Client(Options{Timeout: 50 * time.Millisecond}), url)
	var timeout net.Error
	require.ErrorAs(t, err, &timeout)
	require.True(t, timeout.Timeout())
}

func TestCertificateIsPresentedOverHTTP2AndKeepsTheGuard(t *testing.T) {
	t.Parallel()
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, err := fmt.Fprint(w, r.Proto, " ", len(r.TLS.PeerCertificates))
		assert.NoError(t, err)
	}))
	server.EnableHTTP2, server.TLS = true, &tls.Config{ClientAuth: tls.RequestClientCert}
	server.StartTLS()
	t.Cleanup(server.Close)
	roots := x509.NewCertPool()
	roots.AddCert(server.Certificate())

	plain := open.Client(Options{RootCAs: roots})
	_, body, err := get(plain, server.URL)
	require.NoError(t, err)
	require.Equal(t, "HTTP/2.0 0", body)

	presenting, err := WithCertificate(plain, server.TLS.Certificates[0])
	require.NoError(t, err)
	_, body, err = get(presenting, server.URL)
	require.NoError(t, err)
	require.Equal(t, "HTTP/2.0 1", body)

	guarded, err := WithCertificate(Guard{}.Client(Options{RootCAs: roots}), server.TLS.Certificates[0])
	require.NoError(t, err)
	_, _, err = get(guarded, server.URL)
	require.ErrorIs(t, err, ErrPrivate)
}
