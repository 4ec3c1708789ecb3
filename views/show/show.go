// Package show puts the model's things into the components of ui, so that each looks the same on every page.
package show

import (
	"context"
	"fmt"
	"io"

	"github.com/a-h/templ"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/views/ui"
)

// Page puts a body in a frame, under the summary of any problems.
func Page(frame templ.Component, problems *fault.Error, body templ.Component) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return frame.Render(templ.WithChildren(ctx, templ.Join(ui.Form{Err: problems}.Summary(), body)), w)
	})
}

// Paged is one page of a list.
type Paged[T any] struct {
	Items          []T
	First          int // the place of the first item in the whole list, from 1
	Previous, Next string
}

// Summary says how much is shown: "3 requests", or "Requests 26 to 50" as one of several pages.
func (p Paged[T]) Summary(one, many string) string {
	if (p.Previous == "" && p.Next == "") || len(p.Items) == 0 {
		return ui.Plural(len(p.Items), one, many)
	}
	return fmt.Sprintf("Showing %s %s to %s", many, ui.Count(p.First), ui.Count(p.First+len(p.Items)-1))
}

// Pager goes under the list.
func (p Paged[T]) Pager(one, many string) templ.Component {
	return ui.If(len(p.Items) > 0 || p.Previous != "", ui.Pager(p.Summary(one, many), p.Previous, p.Next))
}

// Turner is the Pager of a list that needs no count, and so shows only if there are other pages.
func (p Paged[T]) Turner(one, many string) templ.Component {
	return ui.If(p.Previous != "" || p.Next != "", p.Pager(one, many))
}

// All is a list that has no other pages.
func All[T any](items []T) Paged[T] { return Paged[T]{Items: items, First: 1} }

// Tabs marks the tab whose address is current.
func Tabs(label, current string, tabs ...ui.NavItem) templ.Component {
	for i := range tabs {
		tabs[i].Current = tabs[i].Href == current
	}
	return ui.Tabs(label, tabs...)
}

// Filtered reports whether a list's search or any of its filters is in use.
func Filtered(f ui.Form) bool {
	for name := range f.Values {
		if name != "page" && f.Values.Get(name) != "" {
			return true
		}
	}
	return false
}

// NoMatches is the empty state of a filtered list.
func NoMatches(clear string) templ.Component {
	return ui.Empty(ui.IconSearch, "Nothing matches", "Try other words, or fewer filters.", ui.Link("Clear the filters", clear))
}
