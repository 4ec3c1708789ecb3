package queue

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/review"
	views "github.com/laurel-portal/laurel/views/queue"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) queueRoutes() []route.Route {
	return []route.Route{
		route.Get(address.Queue, route.Readers, p.queuePage),
		route.Get(address.Request.Route(), route.Readers, p.reviewPage),
		route.Post(address.Request.Route(), route.Issuers, p.decide),
		route.Post(address.RequestQuick.Route(), route.Issuers, p.decideInPlace),
		route.Post(address.Selection, route.Issuers, p.decideManyPage),
		route.Post(address.SelectionDecide, route.Issuers, p.decideMany),
	}
}

func (p pages) queuePage(c *route.Call) error {
	page := views.Queue{Actor: c.Actor, Form: kit.Filters(c)}
	var err error
	page.Types, err = p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayRead)
	if err != nil {
		return err
	}
	days, _ := strconv.Atoi(c.Query("age")) // anything else is 0, any age
	filter := review.Filter{
		Search: c.Query("q"), Type: kit.TypeOfValue(page.Types, c.Query("type")),
		Status: review.Status(cmp.Or(c.Query("status"), "pending")), OlderThan: time.Duration(min(days, 10_000)) * 24 * time.Hour,
	}
	if filter.Status == "all" {
		filter.Status = ""
	}
	list, err := p.Reviews.Queue(c.Ctx, c.Actor, filter, kit.Window(c))
	if err != nil {
		return err
	}
	page.Requests = kit.Paged(c, list)
	return p.Show(c, "Queue", views.QueuePage(page))
}

func (p pages) reviewPage(c *route.Call) error {
	page := views.Review{Actor: c.Actor}
	var err error
	page.Request, err = p.Reviews.Request(c.Ctx, c.Actor, route.ID[id.Request](c, "request_id"))
	if err != nil {
		return err
	}
	r := page.Request
	page.Files, err = p.Reviews.Evidence(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	page.Grants, err = p.Grants.History(c.Ctx, c.Actor, r.PersonID)
	if err != nil {
		return err
	}
	page.Earlier, err = p.Reviews.History(c.Ctx, c.Actor, r.PersonID)
	if err != nil {
		return err
	}
	page.Messages, err = p.Reviews.Messages(c.Ctx, c.Actor, r.ID)
	if err != nil {
		return err
	}
	page.Revocation, _, err = p.Grants.Revocation(c.Ctx, p.DB, r.PersonID, r.TypeID)
	if err != nil {
		return err
	}
	if at := slices.IndexFunc(page.Grants, func(g grant.Grant) bool { return g.ID == r.Corrects }); at >= 0 {
		page.Corrects = page.Grants[at]
	}
	proposed := kit.StatementValues(r.Type.Claims, views.Proposed(r, page.Corrects))
	page.Form = kit.Form(c, proposed)
	// A post from the queue's row has no such fields, and one about a request that has changed has old ones.
	if c.Request.Method == http.MethodPost && (!c.Request.PostForm.Has("with_claims") || cmp.Or(c.PostForm("version"), r.Version()) != r.Version()) {
		page.Form.Values = proposed
		page.Form.Values.Set("comment", c.PostForm("comment"))
	}
	return p.Show(c, r.Person.Called()+" requests "+r.Type.Label, views.ReviewPage(page))
}

func readDecision(c *route.Call) review.Decision {
	return review.Decision{Status: review.Status(c.PostForm("decision")), Comment: c.PostForm("comment"), Seen: c.PostForm("version")}
}

func (p pages) decide(c *route.Call) error {
	r, err := p.Reviews.Request(c.Ctx, c.Actor, route.ID[id.Request](c, "request_id"))
	if err != nil {
		return err
	}
	d := readDecision(c)
	if c.Request.PostForm.Has("with_claims") {
		d.Giving, d.Whole = postedGiving(c, r.Type), true
	}
	if d.Status == views.AskForMore {
		r, err = p.Reviews.AskForMore(c.Ctx, c.Actor, r.ID, d.Comment)
	} else {
		r, err = p.Reviews.Decide(c.Ctx, c.Actor, r.ID, d)
	}
	if err != nil {
		return kit.Reject(c, err, p.reviewPage)
	}
	var made grant.Grant
	if r.GrantID != "" {
		made, err = p.Grants.Grant(c.Ctx, c.Actor, r.GrantID)
		if err != nil {
			return err
		}
	}
	return p.Redirect(c, address.Queue, views.Verdict(r, made))
}

// decideInPlace answers htmx with the row as it now is. Without JavaScript it is an ordinary form.
func (p pages) decideInPlace(c *route.Call) error {
	if !kit.IsHTMX(c) {
		return p.decide(c)
	}
	request := route.ID[id.Request](c, "request_id")
	r, err := p.Reviews.Decide(c.Ctx, c.Actor, request, readDecision(c))
	if err != nil {
		return kit.Reject(c, err, func(c *route.Call) error {
			r, err := p.Reviews.Request(c.Ctx, c.Actor, request)
			if err != nil {
				return err
			}
			return p.Fragment(c, views.Row(c.Actor, r, kit.Form(c, nil)))
		})
	}
	frame, err := p.AppFrame(c, "")
	if err != nil {
		return err
	}
	return p.Fragment(c, views.DecidedRow(r), ui.NavCounts(frame))
}

func selectedRequests(c *route.Call) []id.Request {
	return slice.Map(c.PostFormArray("request"), route.AsID[id.Request])
}

func (p pages) decideManyPage(c *route.Call) error {
	filter := review.Filter{Only: selectedRequests(c), Status: review.Pending}
	if len(filter.Only) == 0 {
		return kit.Reject(c, fault.Invalid("Tick at least one request first."), p.queuePage)
	}
	list, err := p.Reviews.Queue(c.Ctx, c.Actor, filter, paging.Window{Limit: review.MaxAtOnce})
	if err != nil {
		return err
	}
	if len(list.Items) == 0 {
		return kit.Reject(c, fault.Conflict("Those requests have already been decided."), p.queuePage)
	}
	return p.Show(c, "Decide several requests", views.DecideMany(list.Items, readDecision(c).Status == review.Approved, kit.Form(c, nil)))
}

func (p pages) decideMany(c *route.Call) error {
	d := readDecision(c)
	seen := slice.Map(selectedRequests(c), func(request id.Request) review.Seen {
		return review.Seen{ID: request, Version: c.PostForm("version." + string(request))}
	})
	decided, skipped, err := p.Reviews.DecideMany(c.Ctx, c.Actor, seen, d.Status, d.Comment)
	flash := fmt.Sprintf("%s %s.", ui.Plural(decided, "request was", "requests were"), d.Status)
	if len(skipped) > 0 {
		flash += fmt.Sprintf(" %s left alone. %s", ui.Plural(len(skipped), "was", "were"), skipped[0].Reason)
	}
	return p.Finish(c, err, p.decideManyPage, address.Queue, flash)
}
