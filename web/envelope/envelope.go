// Package envelope has what the interfaces under /api/v1 have in common: the shape of a list and of an error.
package envelope

import (
	"encoding/json"
	"net/http"
	"strconv"

	"github.com/laurel-portal/laurel/app/platform"
	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

type apiError struct {
	Status  int    `json:"statusCode"`
	Error   string `json:"error"`
	Message string `json:"message"`
}

// Refuse answers with an error.
func Refuse(c *route.Call, r route.Refusal) {
	_ = c.WriteJSON(r.Status, apiError{Status: r.Status, Error: http.StatusText(r.Status), Message: r.Message.String()}) // strings always encode
}

// Terms are a column's filters: a string when there is one, and otherwise an array.
type Terms []string

// MarshalJSON implements json.Marshaler.
func (t Terms) MarshalJSON() ([]byte, error) {
	if len(t) == 1 {
		return json.Marshal(t[0])
	}
	return json.Marshal([]string(t))
}

// Filters gives a query's filters as they go on the wire.
func Filters(q filter.Query) map[string]Terms {
	filters := map[string]Terms{}
	for column, list := range q.Filters {
		filters[column] = list
	}
	return filters
}

type page[T any] struct {
	Data []T `json:"data"`
	Meta struct {
		ItemsPerPage int              `json:"itemsPerPage"`
		TotalItems   int              `json:"totalItems"`
		CurrentPage  int              `json:"currentPage"`
		TotalPages   int              `json:"totalPages"`
		SortBy       []filter.Order   `json:"sortBy"`
		Filter       map[string]Terms `json:"filter"`
	} `json:"meta"`
	Links struct {
		First    string `json:"first,omitempty"`
		Previous string `json:"previous,omitempty"`
		Current  string `json:"current"`
		Next     string `json:"next,omitempty"`
		Last     string `json:"last,omitempty"`
	} `json:"links"`
}

// List reads the call's filters, and answers with the page that find gives for them.
func List[T any](site platform.Site, c *route.Call, find func(filter.Query) ([]T, int, error)) error {
	values := c.Request.URL.Query()
	q, err := filter.Parse(values)
	if err != nil {
		return err
	}
	var p page[T]
	p.Data, p.Meta.TotalItems, err = find(q)
	if err != nil {
		return err
	}
	last := (p.Meta.TotalItems + q.Limit - 1) / q.Limit
	p.Meta.ItemsPerPage = q.Limit
	p.Meta.CurrentPage = q.Page
	p.Meta.TotalPages = last
	p.Meta.SortBy = q.Sort
	p.Meta.Filter = Filters(q)
	link := func(n int) string {
		values.Set("page", strconv.Itoa(n))
		values.Set("limit", strconv.Itoa(q.Limit))
		return site.URL(c.Request.URL.EscapedPath() + "?" + values.Encode())
	}
	p.Links.Current = link(q.Page)
	if q.Page > 1 {
		p.Links.First = link(1)
		p.Links.Previous = link(q.Page - 1)
	}
	if q.Page < last {
		p.Links.Next = link(q.Page + 1)
	}
	if last > 0 && q.Page != last {
		p.Links.Last = link(last)
	}
	return c.OK(p)
}

// Mapped is List for items that each go on the wire by themselves.
func Mapped[T, U any](site platform.Site, c *route.Call, find func(filter.Query) (paging.List[T], error), wire func(T) U) error {
	return List(site, c, func(q filter.Query) ([]U, int, error) {
		list, err := find(q)
		return slice.Map(list.Items, wire), list.Total, err
	})
}
