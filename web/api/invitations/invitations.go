// Package invitations is the invitation API, under /api/invitation/v1.
package invitations

import (
	"net/http"
	"strings"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/platform/fault"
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
			route.Get(base+"/invitations", route.Readers, h.list),
			route.Post(base+"/invitations", route.Issuers, h.mint),
			route.Post(base+"/invitations/resolve", route.Readers, h.resolve),
			route.Post(base+"/invitations/revoke", route.Issuers, h.revoke),
			route.Post(base+"/invitations/delivery-reports", route.Issuers, h.report),
			route.Post(base+"/invitations/out-of-band", route.Issuers, h.download),
			route.Get(base+"/invitations/:invitation_id", route.Readers, h.get),
			route.Get(base+"/invitations/:invitation_id/events", route.Readers, h.events),
			route.Post(base+"/invitations/:invitation_id/actions/cancel", route.Issuers, h.cancel),
			route.Post(base+"/invitations/:invitation_id/actions/resend", route.Issuers, h.resend),
			route.Post(base+"/redeem", route.Public, h.redeem).AnyOrigin(),
			route.Post(base+"/redeem/idv-callback", route.Public, h.callback).AnyOrigin(),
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
	body := apiError{
		Code: strings.ToUpper(string(r.Kind)), Message: r.Message.String(),
		Correlation: c.Writer.Header().Get("X-Correlation-ID"), Details: map[string]string{},
	}
	for _, field := range r.Fields {
		body.Details[field.Field] = field.Message.String()
	}
	if r.Kind == fault.KindConflict { // the interface has no 409; the code still says CONFLICT
		r.Status = http.StatusBadRequest
	}
	_ = c.WriteJSON(r.Status, body) // strings always encode
}
