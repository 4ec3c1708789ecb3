// Package web serves Laurel over HTTP: pages, APIs and wallet endpoints, from one route table.
package web

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/klauspost/compress/gzhttp"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/message"
	"github.com/laurel-portal/laurel/web/pages"
	"github.com/laurel-portal/laurel/web/route"
)

// Options are the server's own settings.
type Options struct {
	// TrustedProxies are the addresses or CIDR ranges whose X-Forwarded-For is believed.
	TrustedProxies []string
	// Demo, if set, adds one-click sign-in and the mailbox, and makes the server answer only at its public URL.
	Demo *pages.Demo
	// Observe, if set, hears of each request, by its route's pattern.
	Observe func(method, route string, status int, took time.Duration)
}

type server struct {
	app     *app.App
	options Options
	tables  []route.Table
	origins *http.CrossOriginProtection
}

func init() { gin.SetMode(gin.ReleaseMode) }

// New returns the handler for everything that Laurel serves.
func New(a *app.App, options Options) (http.Handler, error) {
	s := &server{app: a, options: options, tables: Tables(a, options), origins: http.NewCrossOriginProtection()}
	if err := s.origins.AddTrustedOrigin(string(a.Site)); err != nil {
		return nil, err
	}
	engine := gin.New()
	engine.HandleMethodNotAllowed = true
	engine.RedirectTrailingSlash = false
	// Parameters are unescaped in admit, since an external id may hold a slash and gin would turn a plus into a space.
	engine.UseEscapedPath, engine.UnescapePathValues = true, false
	engine.RemoteIPHeaders = []string{"X-Forwarded-For"}
	if err := engine.SetTrustedProxies(options.TrustedProxies); err != nil {
		return nil, fmt.Errorf("the trusted proxies must be addresses or CIDR ranges: %w", err)
	}
	preflighted := map[string]bool{}
	for _, table := range s.tables {
		for _, r := range table.Routes {
			if !r.Access.IsSet() {
				return nil, fmt.Errorf("%s %s has no access rule", r.Method, r.Path)
			}
			engine.Handle(r.Method, r.Path, s.handle(table, r))
			if r.Method == http.MethodGet {
				engine.HEAD(r.Path, s.handle(table, r))
			}
			if r.CORS && !preflighted[r.Path] {
				preflighted[r.Path] = true
				engine.OPTIONS(r.Path, s.handle(table, route.Get(r.Path, route.Public, preflight).AnyOrigin()))
			}
		}
	}
	engine.NoRoute(s.unrouted(fault.NotFound("There is nothing at this address.")))
	engine.NoMethod(s.unrouted(fault.New(route.KindWrongMethod, message.New("This address does not take that method."))))

	// The jitter keeps a compressed page's length from giving away a secret on it.
	compress, err := gzhttp.NewWrapper(gzhttp.ContentTypes([]string{"text/html", "text/csv"}), gzhttp.EnableZstd(false), gzhttp.RandomJitter(32, 0, false))
	if err != nil {
		return nil, err
	}
	return compress(engine), nil
}

// unrouted refuses in the dialect of the table whose prefix fits best, or else as a page.
func (s *server) unrouted(refusal error) gin.HandlerFunc {
	return func(g *gin.Context) {
		best, longest := s.tables[0], 0
		for _, table := range s.tables {
			for _, prefix := range table.Prefixes {
				if strings.HasPrefix(g.Request.URL.Path, prefix) && len(prefix) > longest {
					best, longest = table, len(prefix)
				}
			}
		}
		best.Cookies = false
		s.handle(best, route.Get("", route.Public, func(*route.Call) error { return refusal }))(g)
	}
}

func preflight(c *route.Call) error {
	c.Header("Access-Control-Allow-Methods", "GET, POST")
	c.Header("Access-Control-Allow-Headers", "Authorization, Content-Type, X-Correlation-ID, Pass")
	c.Header("Access-Control-Max-Age", "86400")
	return c.NoContent()
}
