package kit

import (
	"github.com/laurel-portal/laurel/app/sheet"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// ReadingForm fills show.ReadingCards.
func ReadingForm(c *route.Call, action string, detected sheet.Detected) ui.Form {
	return FormAt(c, action, Values("encoding", detected.Encoding, "sheet", detected.Sheet))
}

// Reading reads what show.ReadingCards posts.
func Reading(c *route.Call) (o sheet.Options, err error) {
	o = sheet.Options{Encoding: c.PostForm("encoding"), Sheet: c.PostForm("sheet"), HeaderRow: max(Number(c, "header_row"), 0)}
	o.Choose(c.PostForm("table"))
	o.Delimiter, err = sheet.ParseDelimiter(c.PostForm("delimiter"))
	return o, err
}
