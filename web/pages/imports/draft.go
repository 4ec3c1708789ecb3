package imports

import (
	"cmp"
	"maps"
	"net/http"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/address"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
	views "github.com/laurel-portal/laurel/views/imports"
	"github.com/laurel-portal/laurel/web/pages/kit"
	"github.com/laurel-portal/laurel/web/route"
)

// onDraft leads someone who has come back to a step that is over to the import itself.
func (p pages) onDraft(handle route.Handler) route.Handler {
	return func(c *route.Call) error {
		err := handle(c)
		if fault.HasCode(err, importer.CodeConfirmed) {
			return p.Divert(c, at(c, address.Import), "This import has already been confirmed. Nothing was imported twice.")
		}
		return err
	}
}

func (p pages) uploadPage(c *route.Call) error {
	return p.Show(c, "Import your records", views.UploadPage(kit.Form(c, nil)))
}

func (p pages) begin(c *route.Call) error {
	name, content, err := c.File("file")
	if err != nil {
		return err
	}
	pasted, field := strings.TrimSpace(c.PostForm("pasted")) != "", "file"
	f := importer.File{Name: name, Content: content}
	switch {
	case content == nil && !pasted:
		return kit.Reject(c, fault.Field(field, "Choose a file, or paste rows from a spreadsheet."), p.uploadPage)
	case content != nil && pasted:
		return kit.Reject(c, fault.Field("pasted", "Choose a file or paste rows, but not both."), p.uploadPage)
	case pasted:
		f, field = importer.File{Name: "Pasted rows", Content: strings.NewReader(c.PostForm("pasted"))}, "pasted"
	}
	i, err := p.Imports.Begin(c.Ctx, c.Actor, f)
	return p.Finish(c, fault.Blame(field, err), p.uploadPage, address.ImportColumns.For(string(i.ID)), "")
}

// posted reads the form of columns into a plan. Each answer comes with the heading or the qualification that it is for.
func posted(c *route.Call) func(*importer.Plan) {
	return func(plan *importer.Plan) {
		plan.Uses, plan.Types = map[string]importer.Use{}, map[string]string{}
		for n, heading := range c.PostFormArray("heading") {
			plan.Uses[heading] = importer.Use(c.PostForm(importer.UseField(n)))
		}
		for n, name := range c.PostFormArray("qualification") {
			plan.Types[importer.TypeKey(name)] = c.PostForm(views.TypeField(n))
		}
		plan.OneType, plan.Cells = strings.TrimSpace(c.PostForm("type")), importer.Cells(c.PostForm("cells"))
		plan.Reading.DateOrder, plan.SkipHidden = sheet.DateOrder(c.PostForm("dateOrder")), !kit.Ticked(c, "includeHidden")
	}
}

func (p pages) columnsPage(c *route.Call) (err error) {
	var edit func(*importer.Plan)
	if c.Request.Method == http.MethodPost && c.Request.URL.Path == at(c, address.ImportColumns) {
		edit = posted(c)
	}
	var page views.Columns
	page.Outline, err = p.Imports.Outline(c.Ctx, c.Actor, importID(c), edit)
	if err != nil {
		return err
	}
	page.Types, err = p.Grants.Types(c.Ctx, c.Actor.Org.ID)
	if err != nil {
		return err
	}
	page.Form = kit.FormAt(c, at(c, address.ImportColumns), nil)
	page.Form.Values = page.Values() // which follow what was posted, also where that has changed the qualifications
	page.Reading = kit.ReadingForm(c, at(c, address.ImportReread), page.Detected)
	return p.Show(c, "Match columns", views.ColumnsPage(page))
}

func (p pages) check(c *route.Call) error {
	if c.PostForm("refresh") != "" {
		return p.columnsPage(c)
	}
	return p.Finish(c, p.Imports.Check(c.Ctx, c.Actor, importID(c), posted(c)), p.columnsPage, at(c, address.ImportCheck), "")
}

func (p pages) reread(c *route.Call) error {
	reading, err := kit.Reading(c)
	if err == nil {
		err = p.Imports.Reread(c.Ctx, c.Actor, importID(c), reading)
	}
	return p.Finish(c, err, p.columnsPage, at(c, address.ImportColumns), "The file has been read again.")
}

func (p pages) checkPage(c *route.Call) error {
	report, err := p.report(c)
	if err != nil {
		return err
	}
	if report.State != importer.Checked {
		return p.Redirect(c, views.Path(report.Import), "")
	}
	return p.Show(c, "Check and import", views.CheckPage(report, kit.Form(c, nil)))
}

// answer takes in who the doubtful rows are, and checks again.
func (p pages) answer(c *route.Call) error {
	err := p.Imports.Check(c.Ctx, c.Actor, importID(c), func(plan *importer.Plan) {
		answers := map[int]importer.Answer{}
		maps.Copy(answers, plan.Answers)
		for field := range c.Request.PostForm {
			if row, err := strconv.Atoi(strings.TrimPrefix(field, views.AnswerPrefix)); err == nil {
				answers[row] = importer.Answer(c.PostForm(field))
			}
		}
		plan.Answers, plan.OtherAnswers = answers, cmp.Or(importer.Answer(c.PostForm("others")), plan.OtherAnswers)
	})
	return p.Finish(c, err, p.checkPage, at(c, address.ImportCheck), "The file has been checked with your answers.")
}

func (p pages) confirm(c *route.Call) error {
	err := p.Imports.Confirm(c.Ctx, c.Actor, importID(c), kit.Number(c, "revision"))
	return p.Finish(c, err, p.checkPage, at(c, address.Import), "")
}

func (p pages) discard(c *route.Call) error {
	if err := p.Imports.Discard(c.Ctx, c.Actor, importID(c)); err != nil {
		return err
	}
	return p.Redirect(c, address.Imports, "The draft is discarded. Nothing was imported.")
}
