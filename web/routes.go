package web

import (
	"context"
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/static"
	"github.com/laurel-portal/laurel/web/api/access"
	"github.com/laurel-portal/laurel/web/api/invitations"
	"github.com/laurel-portal/laurel/web/api/offers"
	"github.com/laurel-portal/laurel/web/api/proof"
	"github.com/laurel-portal/laurel/web/api/qualifications"
	"github.com/laurel-portal/laurel/web/api/register"
	"github.com/laurel-portal/laurel/web/pages"
	"github.com/laurel-portal/laurel/web/route"
	"github.com/laurel-portal/laurel/web/wallet"
	"github.com/laurel-portal/laurel/web/wallet/passes"
)

// Tables is the route table: everything that Laurel serves, and who may call it. The pages come first, as the default dialect.
func Tables(a *app.App, options Options) []route.Table {
	return []route.Table{
		pages.Table(a, options.Demo),
		qualifications.Table(a),
		invitations.Table(a),
		invitations.BatchTable(a),
		offers.Table(a),
		register.Table(a),
		proof.Table(a),
		access.Table(a),
		passes.Table(a),
		wallet.Table(a),
		wallet.VerifierTable(a),
		operation(a),
	}
}

const readyTimeout = 2 * time.Second

// operation serves the assets and the health checks.
func operation(a *app.App) route.Table {
	assets := static.Handler()
	return route.Table{
		Name:     "operation",
		Prefixes: []string{static.Prefix, "/.well-known/"},
		Refuse:   func(c *route.Call, r route.Refusal) { c.String(r.Status, "%s\n", r.Message) },
		Routes: []route.Route{
			route.Get(static.Prefix+"*asset", route.Public, func(c *route.Call) error {
				assets.ServeHTTP(c.Writer, c.Request)
				return nil
			}).Polled(),
			route.Get("/healthz", route.Public, func(c *route.Call) error {
				c.String(http.StatusOK, "ok\n")
				return nil
			}).Polled(),
			route.Get("/readyz", route.Public, func(c *route.Call) error {
				ctx, cancel := context.WithTimeout(c.Ctx, readyTimeout)
				defer cancel()
				if a.Ready(ctx) != nil {
					return route.ErrUnavailable
				}
				c.String(http.StatusOK, "ready\n")
				return nil
			}).Polled(),
		},
	}
}
