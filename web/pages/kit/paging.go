package kit

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

// PageSize is how many items a page of a list has.
const PageSize = 25

// PageNumber reads ?page=, which counts from 1.
func PageNumber(c *route.Call) int {
	n, _ := strconv.Atoi(c.Query("page")) // anything else is the first page
	return min(max(n, 1), 100_000)
}

// Window is the part of a list that ?page= asks for.
func Window(c *route.Call) paging.Window {
	return paging.Window{Offset: (PageNumber(c) - 1) * PageSize, Limit: PageSize}
}

// Paged is a list with the links to its neighbouring pages.
func Paged[T any](c *route.Call, list paging.List[T]) show.Paged[T] {
	n := PageNumber(c)
	page := show.Paged[T]{Items: list.Items, First: (n-1)*PageSize + 1}
	if n > 1 {
		page.Previous = ui.WithQuery(c.Request.URL, "page", strconv.Itoa(n-1))
	}
	if list.More {
		page.Next = ui.WithQuery(c.Request.URL, "page", strconv.Itoa(n+1))
	}
	return page
}
