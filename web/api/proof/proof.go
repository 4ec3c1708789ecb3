// Package proof is the API for webhooks, decision events and verification.
package proof

import (
	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/receipt"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/web/envelope"
	"github.com/laurel-portal/laurel/web/route"
)

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	h := handlers{a}
	const webhooks, webhook, checks = "/api/v1/webhooks", "/api/v1/webhooks/:webhook_id", "/api/v1/checks"
	return route.Table{
		Name:     "proof",
		Prefixes: []string{webhooks, checks, "/api/v1/verify", "/v1/"},
		Identify: route.Bearer(a.Bearer),
		Refuse:   envelope.Refuse,
		Routes: []route.Route{
			route.Get(webhooks, route.Admins, h.listWebhooks),
			route.Post(webhooks, route.Admins, h.createWebhook),
			route.Get(webhook, route.Admins, h.getWebhook),
			route.Patch(webhook, route.Admins, h.updateWebhook),
			route.Delete(webhook, route.Admins, h.deleteWebhook),
			route.Post(webhook+"/rotate", route.Admins, h.rotateWebhook),
			route.Post(webhook+"/pause", route.Admins, h.setPaused(true)),
			route.Post(webhook+"/resume", route.Admins, h.setPaused(false)),
			route.Post(webhook+"/test", route.Admins, h.testWebhook),
			route.Get(webhook+"/deliveries", route.Admins, h.listDeliveries),
			route.Get(webhook+"/deliveries/:delivery_id", route.Admins, h.getDelivery),
			route.Post(webhook+"/deliveries/:delivery_id/resend", route.Admins, h.resendDelivery),

			route.Get(receipt.Path+":decision_id", route.Readers, h.decisionCredential),
			route.Get(receipt.Path+":decision_id/event", route.Readers, h.decisionEvent),

			route.Post("/api/v1/verify", route.Public, h.verify).AnyOrigin().Body(verification.MaxBytes),
			route.Get(checks, route.Readers, h.listChecks),
			route.Post(checks, route.Issuers, h.createCheck),
			route.Get(checks+"/:check_id", route.Readers, h.getCheck),
		},
	}
}

type list[T any] struct {
	Data []T  `json:"data"`
	Meta meta `json:"meta"`
}

type meta struct {
	PerPage int `json:"itemsPerPage"`
	Total   int `json:"totalItems"`
	Page    int `json:"currentPage"`
	Pages   int `json:"totalPages"`
}

// readWindow reads page, which counts from 1, and limit.
func readWindow(c *route.Call) (paging.Window, error) {
	page, err := c.QueryInt("page", 1, 1, 1_000_000)
	if err != nil {
		return paging.Window{}, err
	}
	limit, err := c.QueryInt("limit", 20, 1, 100)
	return paging.Window{Offset: (page - 1) * limit, Limit: limit, Count: true}, err
}

func listOf[T, U any](w paging.Window, found paging.List[T], wire func(T) U) list[U] {
	return list[U]{slice.Map(found.Items, wire), meta{
		PerPage: w.Limit, Total: found.Total, Page: w.Offset/w.Limit + 1, Pages: (found.Total + w.Limit - 1) / w.Limit,
	}}
}
