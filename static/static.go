// Package static embeds and serves the stylesheet, scripts, font and icons.
// They are built from src/ by `npm run build` and committed, so that building Laurel needs only Go.
package static

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"encoding/json"
	"io"
	"path"
	"sync"

	"github.com/andybalholm/brotli"
)

// Prefix is the path under which Handler expects to be mounted.
const Prefix = "/static/"

//go:embed assets
var files embed.FS

//go:embed icons.json
var iconsJSON []byte

// The system's own table of types varies, and on Windows can be wrong.
var contentTypes = map[string]string{
	".css":   "text/css; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".svg":   "image/svg+xml",
	".txt":   "text/plain; charset=utf-8",
	".woff2": "font/woff2",
}

type asset struct {
	contentType string
	version     string
	plain       []byte
	packed      []packed // the smallest first; none for fonts, which are compressed already
}

// packed is an asset in a content coding, made when it is first asked for.
type packed struct {
	coding string
	body   func() []byte
}

var assets = sync.OnceValue(func() map[string]asset {
	byName := map[string]asset{}
	for _, entry := range must(files.ReadDir("assets")) {
		name := entry.Name()
		content := must(files.ReadFile("assets/" + name))
		sum := sha256.Sum256(content)
		a := asset{contentType: contentTypes[path.Ext(name)], version: hex.EncodeToString(sum[:5]), plain: content}
		if path.Ext(name) != ".woff2" {
			a.packed = []packed{
				pack("br", content, func(w io.Writer) io.WriteCloser {
					return brotli.NewWriterOptions(w, brotli.WriterOptions{Quality: brotli.BestCompression, LGWin: 17})
				}),
				pack("gzip", content, func(w io.Writer) io.WriteCloser { return must(gzip.NewWriterLevel(w, gzip.BestCompression)) }),
			}
		}
		byName[name] = a
	}
	return byName
})

var icons = sync.OnceValue(func() (shapes map[string]string) {
	if err := json.Unmarshal(iconsJSON, &shapes); err != nil {
		panic(err)
	}
	return shapes
})

// URL returns the address of an asset, such as "app.css". It changes whenever the content does.
func URL(name string) string { return Prefix + name + "?v=" + assets()[name].version }

// Text returns an asset's content, for a page that must load in one request.
func Text(name string) string { return string(assets()[name].plain) }

// Icon returns the SVG shapes of an icon, or "" if there is none of that name.
func Icon(name string) string { return icons()[name] }

func pack(coding string, content []byte, writer func(io.Writer) io.WriteCloser) packed {
	return packed{coding, sync.OnceValue(func() []byte {
		var buf bytes.Buffer
		w := writer(&buf)
		must(w.Write(content))
		_ = w.Close() // a bytes.Buffer takes every write
		return buf.Bytes()
	})}
}

// must is for work on embedded data, which can fail only if the build is broken.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
