package offers

import (
	"encoding/json"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/platform/filter"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

// record says who made and last changed something, and when.
type record struct {
	CreatedBy id.Person `json:"createdBy,omitempty"`
	UpdatedBy id.Person `json:"updatedBy,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func recordOf(createdBy id.Person, createdAt time.Time, updatedBy id.Person, updatedAt time.Time) record {
	return record{CreatedBy: createdBy, CreatedAt: createdAt.UTC(), UpdatedBy: updatedBy, UpdatedAt: updatedAt.UTC()}
}

// terms are a column's filters: a string when there is one, and otherwise an array.
type terms []string

// MarshalJSON implements json.Marshaler.
func (t terms) MarshalJSON() ([]byte, error) {
	if len(t) == 1 {
		return json.Marshal(t[0])
	}
	return json.Marshal([]string(t))
}

func wireFilters(q filter.Query) map[string]terms {
	filters := map[string]terms{}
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
		Filter       map[string]terms `json:"filter"`
	} `json:"meta"`
	Links struct {
		First    string `json:"first,omitempty"`
		Previous string `json:"previous,omitempty"`
		Current  string `json:"current"`
		Next     string `json:"next,omitempty"`
		Last     string `json:"last,omitempty"`
	} `json:"links"`
}

// answerList reads the call's filters, and answers with the page that find gives for them.
func answerList[T any](h handlers, c *route.Call, find func(filter.Query) ([]T, int, error)) error {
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
	p.Meta.Filter = wireFilters(q)
	link := func(n int) string {
		values.Set("page", strconv.Itoa(n))
		values.Set("limit", strconv.Itoa(q.Limit))
		return h.Site.URL(c.Request.URL.EscapedPath() + "?" + values.Encode())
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

// answerMapped is answerList for items that each go on the wire by themselves.
func answerMapped[T, U any](h handlers, c *route.Call, find func(filter.Query) (paging.List[T], error), wire func(T) U) error {
	return answerList(h, c, func(q filter.Query) ([]U, int, error) {
		list, err := find(q)
		return slice.Map(list.Items, wire), list.Total, err
	})
}
