package pages

import (
	"bytes"
	"net/http"
	"regexp"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/views/batches"
	"github.com/laurel-portal/laurel/web/route"
)

func (p *Pages) batchDraftRoutes() []route.Route {
	return []route.Route{
		route.Get(batches.NewPath, route.Issuers, p.batchUploadPage),
		route.Post(batches.NewPath, route.Issuers, p.beginBatch).Body(sheet.MaxBytes + fileForm),
		route.Get(batches.TemplatePath+":value", route.Readers, p.batchTemplate),
		route.Get(oneBatch+"/columns", route.Issuers, p.onDraft(p.batchColumnsPage)),
		route.Post(oneBatch+"/columns", route.Issuers, p.onDraft(p.checkBatch)),
		route.Post(oneBatch+"/reread", route.Issuers, p.onDraft(p.rereadBatch)),
		route.Post(oneBatch+"/mapping", route.Issuers, p.onDraft(p.useBatchMapping)),
		route.Get(oneBatch+"/check", route.Issuers, p.onDraft(p.batchCheckPage)),
		route.Get(oneBatch+"/mail", route.Issuers, p.onDraft(p.batchMail)),
		route.Post(oneBatch+"/send", route.Issuers, p.onDraft(p.sendBatch)),
		route.Get(oneBatch+"/discard", route.Issuers, p.onDraft(p.discardBatchPage)),
		route.Post(oneBatch+"/discard", route.Issuers, p.onDraft(p.discardBatch)),
	}
}

// onDraft leads someone who has come back to a step that is over, or forward to one too early, to where the batch stands.
func (p *Pages) onDraft(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		switch err := handle(c); {
		case fault.HasCode(err, batch.CodeSent):
			return p.divert(c, batches.Path(batchID(c)), "This batch has already been sent. Nothing was sent twice.")
		case fault.HasCode(err, batch.CodeUnchecked):
			return p.divert(c, batches.Path(batchID(c))+"/columns", "Check the rows before sending.")
		default:
			return err
		}
	}
}

func (p *Pages) batchUploadPage(c *route.Call) error {
	types, err := p.Grants.TypesWhere(c.Ctx, c.Actor, c.Actor.MayIssue)
	if err != nil {
		return err
	}
	sources, err := p.Batches.Sources(c.Ctx, c.Actor, paging.Window{Limit: 200})
	if err != nil {
		return err
	}
	return p.show(c, "New batch", batches.UploadPage(c.Actor, types, sources.Items, form(c, c.Request.URL.Query())))
}

func (p *Pages) beginBatch(c *route.Call) error {
	in := batch.Start{Type: c.PostForm("type"), Action: invitation.Action(c.PostForm("action")), Source: route.AsID[batch.ListID](c.PostForm("source"))}
	files, err := c.Files("file")
	if err != nil {
		return err
	} else if len(files) > 0 {
		in.File = batch.Upload{Name: files[0].Name, Content: files[0].Content}
	}
	b, err := p.Batches.Begin(c.Ctx, c.Actor, in)
	return p.finish(c, err, p.batchUploadPage, batches.DraftPath(b), "")
}

func (p *Pages) batchTemplate(c *route.Call) error {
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

func (p *Pages) batchColumnsPage(c *route.Call) (err error) {
	var v batches.Columns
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
	v.Form = formAt(c, batches.Path(v.ID)+"/columns", planValues(v.Draft))
	v.Reading = formAt(c, batches.Path(v.ID)+"/reread", values("encoding", v.List.Layout.Detected.Encoding, "sheet", v.List.Layout.Detected.Sheet))
	return p.show(c, "Match columns", batches.ColumnsPage(v))
}

func (p *Pages) checkBatch(c *route.Call) error {
	d, err := p.Batches.Draft(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	plan, err := readPlan(c, d)
	if err == nil {
		err = p.Batches.Check(c.Ctx, c.Actor, d.ID, c.PostForm("batchName"), plan)
	}
	return p.finish(c, err, p.batchColumnsPage, batches.Path(d.ID)+"/check", "")
}

func (p *Pages) rereadBatch(c *route.Call) error {
	options := sheet.Options{Encoding: c.PostForm("encoding"), Sheet: c.PostForm("sheet"), HeaderRow: max(number(c, "header_row"), 0)}
	var err error
	options.Delimiter, err = sheet.ParseDelimiter(c.PostForm("delimiter"))
	if err == nil {
		err = p.Batches.Reread(c.Ctx, c.Actor, batchID(c), options)
	}
	return p.finish(c, err, p.batchColumnsPage, batches.Path(batchID(c))+"/columns", "The file has been read again.")
}

func (p *Pages) useBatchMapping(c *route.Call) error {
	err := p.Batches.UseMapping(c.Ctx, c.Actor, batchID(c), c.PostForm("mapping"))
	return p.finish(c, err, p.batchColumnsPage, batches.Path(batchID(c))+"/columns", "The columns are matched as in the saved mapping.")
}

func (p *Pages) batchCheckPage(c *route.Call) (err error) {
	v := batches.Check{Form: form(c, nil)}
	v.Preview, err = p.Batches.Preview(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	v.Problems, err = p.Batches.Rejections(c.Ctx, c.Actor, v.ID, batch.WithProblems, paging.Window{Limit: pageSize})
	if err != nil {
		return err
	}
	v.Skipped, err = p.Batches.Rejections(c.Ctx, c.Actor, v.ID, batch.Skipped, firstRejections)
	if err != nil {
		return err
	}
	return p.show(c, "Check and send", batches.CheckPage(v))
}

// linkTargets are taken out of a preview, whose links lead nowhere yet.
var linkTargets = regexp.MustCompile(` href="[^"]*"`)

func (p *Pages) batchMail(c *route.Call) error {
	preview, err := p.Batches.Preview(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	_, html := mail.Render(preview.Letter, p.Language)
	return mailPreview(c, linkTargets.ReplaceAllString(html, ""))
}

func (p *Pages) sendBatch(c *route.Call) error {
	err := p.Batches.Send(c.Ctx, c.Actor, batchID(c), number(c, "revision"), ticked(c, "everyone"))
	return p.finish(c, err, p.batchCheckPage, batches.Path(batchID(c)), "The batch is being sent. You can leave this page.")
}

func (p *Pages) discardBatchPage(c *route.Call) error {
	d, err := p.Batches.Draft(c.Ctx, c.Actor, batchID(c))
	if err != nil {
		return err
	}
	return p.show(c, "Discard the draft", batches.DiscardPage(d.Batch))
}

func (p *Pages) discardBatch(c *route.Call) error {
	if err := p.Batches.Discard(c.Ctx, c.Actor, batchID(c)); err != nil {
		return err
	}
	return p.redirect(c, batches.ListPath, "The draft is discarded. Nothing was sent.")
}
