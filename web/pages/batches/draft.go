package batches

import (
	"bytes"
	"net/http"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/sheet"
	views "github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

func (p pages) batchDraftRoutes() []route.Route {
	return []route.Route{
		route.Get(address.NewBatch, route.Issuers, p.batchUploadPage),
		route.Post(address.NewBatch, route.Issuers, p.beginBatch).Body(sheet.MaxBytes + route.BulkBody),
		route.Get(address.BatchTemplate.Route(), route.Readers, p.batchTemplate),
		route.Get(address.BatchColumns.Route(), route.Issuers, p.onDraft(p.batchColumnsPage)),
		route.Post(address.BatchColumns.Route(), route.Issuers, p.onDraft(p.checkBatch)),
		route.Post(address.BatchReread.Route(), route.Issuers, p.onDraft(p.rereadBatch)),
		route.Post(address.BatchMapping.Route(), route.Issuers, p.onDraft(p.useBatchMapping)),
		route.Get(address.BatchCheck.Route(), route.Issuers, p.onDraft(p.batchCheckPage)),
		route.Get(address.BatchMail.Route(), route.Issuers, p.onDraft(p.batchMail)),
		route.Post(address.BatchSend.Route(), route.Issuers, p.onDraft(p.sendBatch)),
		route.Get(address.BatchDiscard.Route(), route.Issuers, p.onDraft(p.discardBatchPage)),
		route.Post(address.BatchDiscard.Route(), route.Issuers, p.onDraft(p.discardBatch)),
	}
}

// onDraft leads someone who has come back to a step that is over, or forward to one too early, to where the batch stands.
func (p pages) onDraft(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		err := handle(c)
		switch {
		case fault.HasCode(err, batch.CodeSent):
			return p.Divert(c, address.Batch.For(batchID(c)), "This batch has already been sent. Nothing was sent twice.")
		case fault.HasCode(err, batch.CodeUnchecked):
			return p.Divert(c, address.BatchColumns.For(batchID(c)), "Check the rows before sending.")
		default:
			return err
		}
	}
}

func (p pages) batchUploadPage(c *route.Call) error {
	types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
	if err != nil {
		return err
	}
	sources, err := p.Batches.Sources(c.Ctx, c.Actor, paging.Window{Limit: 200})
	if err != nil {
		return err
	}
	return p.Show(c, "New batch", views.UploadPage(c.Actor, types, sources.Items, kit.Form(c, c.Request.URL.Query())))
}

func (p pages) beginBatch(c *route.Call) error {
	in := batch.Start{Type: c.PostForm("type"), Action: invitation.Action(c.PostForm("action")), Source: route.AsID[batch.ListID](c.PostForm("source"))}
	in.Pasted = c.PostForm("pasted")
	name, content, err := c.File("file")
	if err != nil {
		return err
	}
	if content != nil {
		in.File = &batch.Upload{Name: name, Content: content}
	}
	b, err := p.Batches.Begin(c.Ctx, c.Actor, in)
	return p.Finish(c, err, p.batchUploadPage, views.DraftPath(b), "")
}

func (p pages) batchTemplate(c *route.Call) error {
	t, err := p.Grants.Type(c.Ctx, c.Actor.Org.ID, c.Param("value"))
	if err != nil {
		return err
	}
	if err := t.RequireReader(c.Actor); err != nil {
		return err
	}
	var file bytes.Buffer
	if err := batch.WriteTemplate(&file, t); err != nil {
		return err
	}
	c.Download(t.Value+"-recipients.csv", sheet.ContentType)
	c.Data(http.StatusOK, sheet.ContentType, file.Bytes())
	return nil
}

func (p pages) batchColumnsPage(c *route.Call) error {
	var v views.Columns
	var err error
	v.Draft, err = p.Batches.Draft(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	v.Mappings, err = p.Batches.Mappings(c.Ctx, c.Actor)
	if err != nil {
		return err
	}
	v.Profiles, err = p.Accounts.Profiles(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	v.Form = kit.FormAt(c, address.BatchColumns.For(v.ID), planValues(v.Draft))
	v.Reading = kit.ReadingForm(c, address.BatchReread.For(v.ID), v.List.Layout.Detected)
	return p.Show(c, "Match columns", views.ColumnsPage(v))
}

func (p pages) checkBatch(c *route.Call) error {
	d, err := p.Batches.Draft(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	plan, err := readPlan(c, d)
	if err == nil {
		err = p.Batches.Check(c.Ctx, c.Actor, d.ID, c.PostForm("batchName"), plan)
	}
	return p.Finish(c, err, p.batchColumnsPage, address.BatchCheck.For(d.ID), "")
}

func (p pages) rereadBatch(c *route.Call) error {
	options, err := kit.Reading(c)
	if err == nil {
		err = p.Batches.Reread(c.Ctx, c.Actor, batchID(c), options)
	}
	return p.Finish(c, err, p.batchColumnsPage, address.BatchColumns.For(batchID(c)), "The file has been read again.")
}

func (p pages) useBatchMapping(c *route.Call) error {
	err := p.Batches.UseMapping(c.Ctx, c.Actor, batchID(c), c.PostForm("mapping"))
	return p.Finish(c, err, p.batchColumnsPage, address.BatchColumns.For(batchID(c)), "The columns are matched as in the saved mapping.")
}

func (p pages) batchCheckPage(c *route.Call) error {
	v := views.Check{Form: kit.Form(c, nil)}
	var err error
	v.Preview, err = p.Batches.Preview(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	v.Problems, err = p.Batches.Rejections(c.Ctx, c.Actor, v.ID, batch.WithProblems, paging.Window{Limit: kit.PageSize})
	if err != nil {
		return err
	}
	v.Skipped, err = p.Batches.Rejections(c.Ctx, c.Actor, v.ID, batch.Skipped, firstRejections)
	if err != nil {
		return err
	}
	return p.Show(c, "Check and send", views.CheckPage(v))
}

func (p pages) batchMail(c *route.Call) error {
	preview, err := p.Batches.Preview(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	return p.MailSample(c, preview.Letter)
}

func (p pages) sendBatch(c *route.Call) error {
	err := p.Batches.Send(c.Ctx, c.Actor, batchID(c), kit.Number(c, "revision"), kit.Ticked(c, "everyone"))
	return p.Finish(c, err, p.batchCheckPage, address.Batch.For(batchID(c)), "The batch is being sent. You can leave this page.")
}

func (p pages) discardBatchPage(c *route.Call) error {
	d, err := p.Batches.Draft(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	return p.Show(c, "Discard the draft", views.DiscardPage(d.Batch))
}

func (p pages) discardBatch(c *route.Call) error {
	if err := p.Batches.Discard(c.Ctx, c.Actor, batchID(c)); err != nil {
		return err
	}
	return p.Redirect(c, address.Batches, "The draft is discarded. Nothing was sent.")
}
