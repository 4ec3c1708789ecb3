package pages

import (
	"slices"
	"strconv"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

const oneBatch = batches.ListPath + "/:batch_id"

func (p *Pages) batchRoutes() []route.Route {
	routes := []route.Route{
		route.Get(batches.ListPath, route.Readers, p.batchList),
		route.Get(oneBatch, route.Readers, p.batchPage),
		route.Get(oneBatch+"/progress", route.Readers, p.batchProgress).Polled(),
		route.Get(oneBatch+"/rows", route.Readers, p.batchRows),
		route.Get(oneBatch+"/rejected.csv", route.Readers, p.batchRejectedFile),
	}
	for task, done := range map[batch.Task]string{batch.Remind: "being sent again as reminders.", batch.Retry: "being tried again.", batch.Cancel: "being cancelled."} {
		confirm := func(c *route.Call) error { return p.confirmBatchTask(c, task) }
		routes = append(routes, route.Get(oneBatch+"/"+string(task), route.Issuers, confirm), route.Post(oneBatch+"/"+string(task), route.Issuers, func(c *route.Call) error {
			n, err := p.Batches.FollowUp(c.Ctx, c.Actor, batchID(c), task, number(c, "revision"))
			return p.finish(c, err, p.batchPage, batches.Path(batchID(c)), ui.Plural(n, "invitation is ", "invitations are ")+done)
		}))
	}
	return slices.Concat(routes, p.batchDraftRoutes(), p.batchSourceRoutes())
}

func batchID(c *route.Call) id.Batch { return route.ID[id.Batch](c, "batch_id") }

func (p *Pages) batchList(c *route.Call) error {
	sent, err := p.Batches.List(c.Ctx, c.Actor, batch.Filter{State: batch.State(c.Query("state"))}, window(c))
	if err != nil {
		return err
	}
	drafts, err := p.Batches.List(c.Ctx, c.Actor, batch.Filter{Drafts: true}, paging.Window{Limit: pageSize})
	if err != nil {
		return err
	}
	return p.show(c, "Batches", batches.ListPage(batches.List{Actor: c.Actor, Batches: paged(c, sent), Drafts: drafts.Items, Form: filters(c)}))
}

// firstRejections are as many as a page shows beside other things.
var firstRejections = paging.Window{Limit: 10}

func (p *Pages) batchView(c *route.Call) (v batches.Detail, err error) {
	v.Actor = c.Actor
	v.Batch, err = p.Batches.Get(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return v, err
	}
	v.Problems, err = p.Batches.Rejections(c.Ctx, c.Actor, v.ID, batch.WithProblems, firstRejections)
	if err != nil {
		return v, err
	}
	v.Events, err = p.Batches.Timeline(c.Ctx, c.Actor, v.ID)
	return v, err
}

func (p *Pages) batchPage(c *route.Call) error {
	v, err := p.batchView(c)
	if err != nil {
		return err
	}
	if v.State.IsDraft() {
		return p.redirect(c, batches.DraftPath(v.Batch), "")
	}
	return p.show(c, batches.Called(v.Batch), batches.DetailPage(v))
}

// batchProgress answers 204 while nothing has changed, so that the page keeps its focus.
func (p *Pages) batchProgress(c *route.Call) error {
	v, err := p.batchView(c)
	if err != nil {
		return err
	}
	if c.Query("seen") == v.Fingerprint() {
		return c.NoContent()
	}
	return p.fragment(c, batches.Live(v))
}

func (p *Pages) batchRows(c *route.Call) error {
	b, err := p.Batches.Get(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	which := batch.WithProblems
	if c.Query("show") == "skipped" {
		which = batch.Skipped
	}
	rows, err := p.Batches.Rejections(c.Ctx, c.Actor, b.ID, which, window(c))
	if err != nil {
		return err
	}
	return p.show(c, "Rows left out", batches.RowsPage(b, which, paged(c, rows)))
}

func (p *Pages) batchRejectedFile(c *route.Call) error {
	b, err := p.Batches.Get(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	c.Download("rejected-rows.csv", sheet.ContentType)
	return p.Batches.WriteRejected(c.Ctx, c.Writer, b)
}

func (p *Pages) confirmBatchTask(c *route.Call, task batch.Task) error {
	b, err := p.Batches.Sent(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	if err := b.RequireIssuer(c.Actor); err != nil {
		return err
	}
	reach, err := p.Batches.Reach(c.Ctx, c.Actor, b.ID, task)
	if err != nil {
		return err
	}
	if reach == 0 && (task != batch.Cancel || b.Counts.Slices == 0) {
		return p.divert(c, batches.Path(b.ID), "There is nobody in this batch to do that for.")
	}
	confirmation := batches.TaskConfirmation(b, task, reach)
	return p.show(c, confirmation.Title, batches.ConfirmTask(confirmation, strconv.Itoa(b.Revision)))
}
