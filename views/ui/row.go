package ui

import (
	"context"
	"io"
	"slices"

	"github.com/a-h/templ"
)

// ClosestRow is the Swap target that replaces the row around a button or form.
const ClosestRow = "closest [data-row]"

// RowView is an item of Rows. Its children go under the title.
type RowView struct {
	id, title, href     string
	meta                []string
	box, figure, status templ.Component
	actions             []templ.Component
	settled             bool
}

// Row is an item that j and k move to.
func Row(title string) RowView { return RowView{title: title} }

// ID lets links and htmx find the row.
func (v RowView) ID(id string) RowView { v.id = id; return v }

// Href makes the title a link.
func (v RowView) Href(href string) RowView { v.href = href; return v }

// Meta goes under the title, its parts set apart by dots. Empty parts are left out.
func (v RowView) Meta(parts ...string) RowView {
	v.meta = slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" })
	return v
}

// whole reports whether the row has nothing to press but its link, which then covers all of it.
// A settled row never does, since the second half of a double click lands where its button was.
func (v RowView) whole() bool {
	return v.href != "" && v.box == nil && len(v.actions) == 0 && !v.settled
}

// Avatar puts a person's initials first.
func (v RowView) Avatar(name string) RowView { v.figure = Avatar(name); return v }

// Icon puts an icon first.
func (v RowView) Icon(tone Tone, name IconName) RowView { v.figure = iconDisc(tone, name); return v }

// Status goes beside the title. It is usually a Badge.
func (v RowView) Status(status templ.Component) RowView { v.status = status; return v }

// Select adds the checkbox that a BulkBar of the same name acts on.
func (v RowView) Select(name, value string) RowView {
	v.box = SelectBox(name, value, v.title)
	return v
}

// Actions go at the end of the row.
func (v RowView) Actions(actions ...templ.Component) RowView { v.actions = actions; return v }

// Settled marks a row that has been dealt with, which j and k then pass over.
func (v RowView) Settled() RowView { v.settled = true; return v }

// Render implements templ.Component.
func (v RowView) Render(ctx context.Context, w io.Writer) error { return row(v).Render(ctx, w) }
