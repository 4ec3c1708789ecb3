package register

import (
	"cmp"

	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/web/route"
)

func (h handlers) runImport(c *route.Call) error {
	dryRun, dryErr := c.QueryBool("dryRun")
	createTypes, createErr := c.QueryBool("createTypes")
	skipHidden, hiddenErr := c.QueryBool("skipHiddenRows")
	headerRow, rowErr := c.QueryInt("headerRow", 0, 0, sheet.MaxRows)
	answers, answersErr := importer.ParseAnswers(c.QueryArray("match"))
	uses, usesErr := importer.ParseUses(c.QueryArray("column"))
	if err := cmp.Or(usesErr, dryErr, createErr, hiddenErr, rowErr, answersErr); err != nil {
		return err
	}
	plan := importer.Plan{
		Reading: sheet.Options{Encoding: c.Query("encoding"), Sheet: c.Query("sheet"), HeaderRow: headerRow, DateOrder: sheet.DateOrder(c.Query("dateOrder"))},
		Given:   uses, CreateTypes: createTypes, OneType: c.Query("type"), Cells: importer.Cells(c.Query("cells")), SkipHidden: skipHidden,
		Answers: answers, OtherAnswers: importer.Answer(c.Query("doubtful")),
	}
	content, err := c.BodyAsFile()
	if err != nil {
		return err
	}
	result, err := h.Imports.Run(c.Ctx, c.Actor, importer.File{Name: c.Query("fileName"), Content: content}, plan, dryRun)
	if err != nil {
		return err
	}
	return c.OK(result)
}

func (h handlers) withdrawImport(c *route.Call) error {
	if err := h.Imports.Withdraw(c.Ctx, c.Actor, route.ID[importer.ID](c, "import_id")); err != nil {
		return err
	}
	return c.NoContent()
}
