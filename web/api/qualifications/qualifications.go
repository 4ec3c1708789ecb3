package qualifications

import (
	"cmp"
	"strconv"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/web/route"
)

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	h := handlers{a}
	return route.Table{
		Name:     "qualifications",
		Prefixes: []string{"/credentials/", "/admin/", "/improvers/", "/issuers/", "/proposers/", "/workflows/"},
		Identify: route.Bearer(a.Bearer),
		Refuse:   refuse,
		Routes: []route.Route{
			route.Get("/credentials/types", route.SignedIn, h.listTypes),
			route.Get("/admin/credential-types", route.Admins, h.listTypes),
			route.Post("/admin/credential-types", route.Admins, h.createType),
			route.Put("/admin/credential-types/:value", route.Admins, h.updateType),
			route.Delete("/admin/credential-types/:value", route.Admins, h.deleteType),

			route.Get("/improvers/credential-requests", route.Improvers, h.myRequests),
			route.Post("/improvers/credential-requests", route.Improvers, h.createRequest).Body(review.MaxEvidenceBytes + route.DefaultBody),
			route.Patch("/improvers/credential-requests/:my_request_id", route.Improvers, h.editRequest),
			route.Post("/improvers/credential-requests/:my_request_id/withdraw", route.Improvers, h.withdrawRequest),
			route.Get("/improvers/credential-requests/:my_request_id/messages", route.Improvers, h.messages(myRequestID)),
			route.Get("/issuers/credential-requests/:request_id/messages", route.Readers, h.messages(requestID)),
			route.Post("/issuers/credential-requests/:request_id/messages", route.Issuers, h.askForMore),
			route.Get("/issuers/credential-requests", route.Readers, h.queue),
			route.Post("/issuers/credential-requests/:request_id/decision", route.Issuers, h.decide),

			route.Post("/issuers/credentials", route.Issuers, h.grant),
			route.Delete("/issuers/credentials", route.Issuers, h.revoke),
			route.Get("/issuers/credentials/:user_id", route.Readers, h.history),

			route.Get("/issuers/scopes", route.Issuers, h.myScopes),
			route.Get("/admin/issuers", route.Admins, h.listIssuers),
			route.Put("/admin/issuers", route.Admins, h.setIssuer),
			route.Post("/improvers/request", route.SignedIn, h.requestRole(account.Improver)),
			route.Post("/issuers/request", route.SignedIn, h.requestRole(account.Issuer)),
			route.Post("/proposers/request", route.SignedIn, h.requestRole(account.Proposer)),
			route.Get("/admin/improvers", route.Admins, h.listRole(account.Improver)),
			route.Put("/admin/improvers", route.Admins, h.decideRole(account.Improver)),
			route.Get("/admin/proposers", route.Admins, h.listRole(account.Proposer)),
			route.Put("/admin/proposers", route.Admins, h.decideRole(account.Proposer)),
			route.Get("/admin/issuer-requests", route.Admins, h.listRole(account.Issuer)),
			route.Put("/admin/issuer-requests", route.Admins, h.decideRole(account.Issuer)),

			route.Get("/proposers/workflows", route.Roles(account.Proposer, account.Auditor), h.proposals),
			route.Post("/proposers/workflows", route.Proposers, h.propose),
			route.Post("/proposers/workflows/:workflow_id/cancel", route.Proposers, h.cancelWorkflow),
			route.Post("/proposers"+stepPath+"/release", route.Proposers, h.onStep(h.Workflows.Release)),
			route.Get("/workflows/:workflow_id", route.Roles(account.Improver, account.Proposer, account.Auditor), h.getWorkflow),
			route.Get("/improvers/workflows", route.Improvers, h.feed),
			route.Post("/improvers"+stepPath+"/claim", route.Improvers, h.onStep(h.Workflows.Claim)),
			route.Post("/improvers"+stepPath+"/start", route.Improvers, h.onStep(h.Workflows.Start)),
			route.Post("/improvers"+stepPath+"/complete", route.Improvers, h.completeStep),
			route.Post("/improvers"+stepPath+"/release", route.Improvers, h.onStep(h.Workflows.Release)),
		},
	}
}

type apiError struct {
	Error   fault.Code `json:"error"`
	Message string     `json:"message"`
}

func refuse(c *route.Call, r route.Refusal) {
	_ = c.WriteJSON(r.Status, apiError{cmp.Or(r.Code, fault.Code(r.Kind)), r.Message.String()}) // strings always encode
}

const maxCount = 100

// pageQuery is how a list says which page it is. Pages count from 0.
type pageQuery struct {
	Total int `json:"total"`
	Page  int `json:"page"`
	Count int `json:"count"`
}

func readPaging(c *route.Call) (p pageQuery, err error) {
	p.Page, err = c.QueryInt("page", 0, 0, 1_000_000)
	if err != nil {
		return p, err
	}
	p.Count, err = c.QueryInt("count", 20, 1, 1_000_000)
	p.Count = min(p.Count, maxCount)
	return p, err
}

func (p pageQuery) window() paging.Window {
	return paging.Window{Offset: p.Page * p.Count, Limit: p.Count, Count: true}
}

type page[T any] struct {
	Items []T `json:"items"`
	pageQuery
}

func pageOf[T, U any](p pageQuery, list paging.List[T], wire func(T) U) page[U] {
	p.Total = list.Total
	return page[U]{slice.Map(list.Items, wire), p}
}

// bareWindow is for a list that is a bare array, and comes a page at a time only if one is asked for.
func bareWindow(c *route.Call, most int) (paging.Window, error) {
	p, err := readPaging(c)
	if c.Query("page") == "" && c.Query("count") == "" {
		p.Count = most
	}
	return p.window(), err
}

func writeBare[T, U any](c *route.Call, list paging.List[T], wire func(T) U) error {
	c.Header("Total", strconv.Itoa(list.Total))
	return c.OK(slice.Map(list.Items, wire))
}
