package batches

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/sheet"
	views "github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) batchRoutes() []route.Route {
	routes := []route.Route{
		route.Get(address.Batches, route.Readers, p.batchList),
		route.Get(address.Batch.Route(), route.Readers, p.batchPage),
		route.Get(address.BatchProgress.Route(), route.Readers, p.batchProgress).Polled(),
		route.Get(address.BatchRows.Route(), route.Readers, p.batchRows),
		route.Get(address.BatchRejected.Route(), route.Readers, p.batchRejectedFile),
		route.Get(address.BatchCertificates.Route(), route.Issuers, p.batchCertificates),
	}
	for task, done := range map[batch.Task]string{batch.Remind: "being sent again as reminders.", batch.Retry: "being tried again.", batch.Cancel: "being cancelled."} {
		confirm := func(c *route.Call) error { return p.confirmBatchTask(c, task) }
		routes = append(routes, route.Get(address.BatchTask(task).Route(), route.Issuers, confirm), route.Post(address.BatchTask(task).Route(), route.Issuers, func(c *route.Call) error {
			n, err := p.Batches.FollowUp(c.Ctx, c.Actor, batchID(c), task, kit.Number(c, "revision"))
			return p.Finish(c, err, p.batchPage, address.Batch.For(batchID(c)), ui.Plural(n, "invitation is ", "invitations are ")+done)
		}))
	}
	return routes
}

func batchID(c *route.Call) id.Batch { return route.ID[id.Batch](c, "batch_id") }

func (p pages) batchList(c *route.Call) error {
	sent, err := p.Batches.List(c.Ctx, c.Actor, batch.Filter{State: batch.State(c.Query("state"))}, kit.Window(c))
	if err != nil {
		return err
	}
	drafts, err := p.Batches.List(c.Ctx, c.Actor, batch.Filter{Drafts: true}, paging.Window{Limit: kit.PageSize})
	if err != nil {
		return err
	}
	return p.Show(c, "Batches", views.ListPage(views.List{Actor: c.Actor, Batches: kit.Paged(c, sent), Drafts: drafts.Items, Form: kit.Filters(c)}))
}

// firstRejections are as many as a page shows beside other things.
var firstRejections = paging.Window{Limit: 10}

func (p pages) batchView(c *route.Call) (views.Detail, error) {
	var v views.Detail
	v.Actor = c.Actor
	var err error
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

func (p pages) batchPage(c *route.Call) error {
	v, err := p.batchView(c)
	if err != nil {
		return err
	}
	if v.State.IsDraft() {
		return p.Redirect(c, views.DraftPath(v.Batch), "")
	}
	return p.Show(c, views.Called(v.Batch), views.DetailPage(v))
}

// batchProgress answers 204 while nothing has changed, so that the page keeps its focus.
func (p pages) batchProgress(c *route.Call) error {
	v, err := p.batchView(c)
	if err != nil {
		return err
	}
	if c.Query("seen") == v.Fingerprint() {
		return c.NoContent()
	}
	return p.Fragment(c, views.Live(v))
}

func (p pages) batchRows(c *route.Call) error {
	b, err := p.Batches.Get(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	which := batch.WithProblems
	if c.Query("show") == "skipped" {
		which = batch.Skipped
	}
	rows, err := p.Batches.Rejections(c.Ctx, c.Actor, b.ID, which, kit.Window(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Rows left out", views.RowsPage(b, which, kit.Paged(c, rows)))
}

func (p pages) batchRejectedFile(c *route.Call) error {
	b, err := p.Batches.Get(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	c.Download("rejected-rows.csv", sheet.ContentType)
	return p.Batches.WriteRejected(c.Ctx, c.Writer, b)
}

func (p pages) confirmBatchTask(c *route.Call, task batch.Task) error {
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
		return p.Divert(c, address.Batch.For(b.ID), "There is nobody in this batch to do that for.")
	}
	confirmation := views.TaskConfirmation(b, task, reach)
	return p.Show(c, confirmation.Title, views.ConfirmTask(confirmation, strconv.Itoa(b.Revision)))
}

func (p pages) batchCertificates(c *route.Call) error {
	b, err := p.Batches.Get(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	grants, waiting, err := p.Batches.Held(c.Ctx, c.Actor, b)
	if err != nil {
		return err
	}
	archive, err := p.Certificates.Archive(c.Ctx, c.Actor, grant.Type{ID: b.TypeID, Label: b.TypeLabel}, grants, waiting)
	if fault.Is(err, fault.KindConflict) {
		return p.Divert(c, address.Batch.For(b.ID), fault.As(err).Message.String())
	}
	if err != nil {
		return err
	}
	c.Download("certificates-"+b.TypeValue+".zip", "application/zip")
	return archive.Write(c.Ctx, c.Writer)
}
