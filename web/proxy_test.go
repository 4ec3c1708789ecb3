package web_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/throttle"
	"github.com/laurel-portal/laurel/web"
)

func TestThrottlesBelieveOnlyATrustedProxyAndCountAnIPv6NetworkAsOne(t *testing.T) {
	t.Parallel()
	const proxy, stranger = "192.0.2.1", "192.0.2.2"
	handler := apptest.Must(web.New(apptest.New(t).App, web.Options{TrustedProxies: []string{proxy}}))(t)
	guess := func(from, forwardedFor string) int {
		request, answer := httptest.NewRequest(http.MethodGet, "/o/north/offers/unknown", nil), httptest.NewRecorder()
		request.RemoteAddr = from + ":1234"
		request.Header.Set("X-Forwarded-For", forwardedFor)
		handler.ServeHTTP(answer, request)
		return answer.Code
	}
	for n := range throttle.UnknownTokens.Limit {
		require.Equal(t, http.StatusNotFound, guess(stranger, fmt.Sprintf("198.51.100.%d", n)))
		require.Equal(t, http.StatusNotFound, guess(proxy, fmt.Sprintf("198.51.100.%d, 2001:db8:0:1::%[1]d", n)))
	}
	require.Equal(t, http.StatusTooManyRequests, guess(stranger, "198.51.100.200"))
	require.Equal(t, http.StatusTooManyRequests, guess(proxy, "2001:db8:0:1::ffff"))
	require.Equal(t, http.StatusNotFound, guess(proxy, "2001:db8:0:2::1"))
}
