// Package invitations is the invitation API, under /api/invitation/v1.
package invitations

import (
	"strings"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/event"
	"github.com/laurel-portal/laurel/web/route"
)

const base = "/api/invitation/v1"

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	h := handlers{a}
	return route.Table{
		Name: "invitations", Prefixes: []string{base + "/"}, Identify: route.Bearer(a.Bearer), Refuse: refuse,
		Routes: []route.Route{
			route.Post(base+"/redeem", route.Public, h.redeem).AnyOrigin(),
		},
	}
}

type apiError struct {
	Code        string            `json:"code"`
	Message     string            `json:"message"`
	Correlation string            `json:"correlationId"`
	Details     map[string]string `json:"details,omitempty"` // by field
}

func refuse(c *route.Call, r route.Refusal) {
	body := apiError{Code: strings.ToUpper(string(r.Kind)), Message: r.Message, Correlation: event.Correlation(c.Ctx), Details: map[string]string{}}
	for _, field := range r.Fields {
		body.Details[field.Field] = field.Message
	}
	_ = c.WriteJSON(r.Status, body) // strings always encode
}
