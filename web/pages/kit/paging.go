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
func Window(c *route.Call) paging.Window { return WindowOf(c, PageSize) }

// WindowOf is Window for pages of another size.
func WindowOf(c *route.Call, size int) paging.Window {
	return paging.Window{Offset: (PageNumber(c) - 1) * size, Limit: size}
}

// Paged is a list with the links to its neighbouring pages.
func Paged[T any](c *route.Call, list paging.List[T]) show.Paged[T] {
	return PagedBy(c, list, PageSize)
}

// PagedBy is Paged for pages of another size.
func PagedBy[T any](c *route.Call, list paging.List[T], size int) show.Paged[T] {
	n := PageNumber(c)
	page := show.Paged[T]{Items: list.Items, First: (n-1)*size + 1}
	if n > 1 {
		page.Previous = ui.WithQuery(c.Request.URL, "page", strconv.Itoa(n-1))
	}
	if list.More {
		page.Next = ui.WithQuery(c.Request.URL, "page", strconv.Itoa(n+1))
	}
	return page
}
