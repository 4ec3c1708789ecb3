package ui

import (
	"context"
	"io"
	"slices"

	"github.com/a-h/templ"
)

// cursor tells each cell its column, whose heading the cell repeats when rows are stacked on a phone.
type cursor struct {
	columns []string
	next    int
}

type cursorKey struct{}

// Table holds Tr rows of Td or Cell, one for each column. Give "" as the heading of a first
// column of checkboxes or a last one of actions. The caption is for screen readers.
func Table(caption string, columns ...string) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return table(caption, columns).Render(context.WithValue(ctx, cursorKey{}, &cursor{columns: columns}), w)
	})
}

func startRow(ctx context.Context) {
	if c, ok := ctx.Value(cursorKey{}).(*cursor); ok {
		c.next = 0
	}
}

func nextCell(ctx context.Context) templ.Attributes {
	c, ok := ctx.Value(cursorKey{}).(*cursor)
	if !ok || c.next >= len(c.columns) {
		return nil
	}
	at := c.next
	c.next++
	if c.columns[at] == "" {
		return nil
	}
	lead := at == slices.IndexFunc(c.columns, func(heading string) bool { return heading != "" })
	return templ.Attributes{"data-label": c.columns[at], "data-lead": lead}
}
