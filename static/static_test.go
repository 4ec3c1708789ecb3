package static

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"
	"github.com/stretchr/testify/require"
)

func get(url, encodings string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, url, nil)
	r.Header.Set("Accept-Encoding", encodings)
	Handler().ServeHTTP(w, r)
	return w
}

func TestOnlyTheCurrentVersionIsCachedForGood(t *testing.T) {
	t.Parallel()
	require.Contains(t, get(URL("app.css"), "").Header().Get("Cache-Control"), "immutable")
	require.Equal(t, "no-cache", get("/static/app.css?v=other", "").Header().Get("Cache-Control"))
	require.Equal(t, http.StatusNotFound, get("/static/", "").Code)
}

func TestEachCodingGoesToThoseWhoAcceptIt(t *testing.T) {
	t.Parallel()
	zipped, err := gzip.NewReader(get(URL("app.js"), "br;q=0, gzip;q=0.5").Body)
	require.NoError(t, err)
	content, err := io.ReadAll(zipped)
	require.NoError(t, err)
	require.Equal(t, content, get(URL("app.js"), "gzip;q=0").Body.Bytes())
	smaller := get(URL("app.js"), "gzip, br")
	require.Equal(t, "br", smaller.Header().Get("Content-Encoding"))
	unpacked, err := io.ReadAll(brotli.NewReader(smaller.Body))
	require.NoError(t, err)
	require.Equal(t, content, unpacked)
}

func TestStylesheetNamesTheFontThatPagesPreload(t *testing.T) {
	t.Parallel()
	require.Contains(t, get(URL("app.css"), "").Body.String(), strings.TrimPrefix(URL("figtree-latin.woff2"), Prefix))
}

func TestFirstVisitNeedsFewBytes(t *testing.T) {
	t.Parallel()
	total := 0
	for _, name := range []string{"app.css", "app.js", "htmx.js", "figtree-latin.woff2", "logo.svg"} {
		w := get(URL(name), "gzip")
		require.Equal(t, http.StatusOK, w.Code)
		total += w.Body.Len()
	}
	t.Logf("%d bytes", total)
	require.Less(t, total, 56<<10)
}
