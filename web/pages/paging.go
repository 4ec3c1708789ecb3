package pages

import (
	"strconv"

	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/views/show"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/route"
)

const pageSize = 25

func pageNumber(c *route.Call) int {
	n, _ := strconv.Atoi(c.Query("page"))
	return min(max(n, 1), 100_000)
}

// window is the part of a list that ?page= asks for.
func window(c *route.Call) paging.Window {
	return paging.Window{Offset: (pageNumber(c) - 1) * pageSize, Limit: pageSize}
}

// paged is a list with the links to its neighbouring pages.
func paged[T any](c *route.Call, list paging.List[T]) show.Paged[T] {
	n := pageNumber(c)
	page := show.Paged[T]{Items: list.Items, First: (n-1)*pageSize + 1}
	if n > 1 {
		page.Previous = ui.WithQuery(c.Request.URL, "page", strconv.Itoa(n-1))
	}
	if list.More {
		page.Next = ui.WithQuery(c.Request.URL, "page", strconv.Itoa(n+1))
	}
	return page
}
