package filter

import (
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/text"
)

// Limits on a list.
const (
	DefaultLimit = 20
	MaxLimit     = 100
	MaxTerms     = 50
	maxPage      = 10_000_000
)

// Order is a column's name, then ASC or DESC.
type Order [2]string

// Query is what a caller asks of a list. Search history stores it as this JSON.
type Query struct {
	Filters map[string][]string `json:"filter"` // terms as they were written, by column
	Sort    []Order             `json:"sortBy"`
	Page    int                 `json:"page"` // from 1
	Limit   int                 `json:"limit"`
}

// Newest asks for the first page of everything, the newest first.
func Newest() Query {
	return Query{Filters: map[string][]string{}, Sort: []Order{{"createdAt", "DESC"}}, Page: 1, Limit: DefaultLimit}
}

// Add narrows the query by one more term.
func (q Query) Add(column string, t Term) { q.Filters[column] = append(q.Filters[column], t.String()) }

// Words returns the distinct words in a column's terms.
func (q Query) Words(column string) []string {
	return text.Words(slice.Map(q.Filters[column], func(term string) string {
		t, _ := ParseTerm(term) // a faulty one is refused by Match
		return t.Value
	})...)
}

// WithoutSearch takes out the search, for a list that has its own way to do that.
func (q Query) WithoutSearch() (search string, rest Query) {
	for _, term := range q.Filters["search"] {
		t, _ := ParseTerm(term) // a faulty one has no value
		search += " " + t.Value
	}
	q.Filters = maps.Clone(q.Filters)
	delete(q.Filters, "search")
	return strings.TrimSpace(search), q
}

// Parse reads page, limit, sortBy, search and the filters. A page or limit that makes no sense gives way to the default.
func Parse(values url.Values) (Query, error) {
	q := Newest()
	if n, err := strconv.Atoi(values.Get("page")); err == nil && n > 0 {
		q.Page = min(n, maxPage)
	}
	if n, err := strconv.Atoi(values.Get("limit")); err == nil && n > 0 {
		q.Limit = min(n, MaxLimit)
	}
	terms := len(values["search"])
	for name, list := range values {
		if column, isFilter := strings.CutPrefix(name, "filter."); isFilter {
			q.Filters[column] = slices.Clone(list)
			terms += len(list)
		} else if strings.HasPrefix(strings.ToLower(name), "filter") {
			return q, fault.Invalid("%.64q is not a filter. Write filter.column=value.", name)
		}
	}
	if terms+len(values["sortBy"]) > MaxTerms {
		return q, fault.OverLimit("A list takes at most %d filters and orders.", MaxTerms)
	}
	for _, text := range values["search"] {
		if text != "" {
			q.Add("search", Term{Operator: FullText, Value: text})
		}
	}
	if len(values["sortBy"]) > 0 {
		q.Sort = nil
	}
	for _, text := range values["sortBy"] {
		column, direction, _ := strings.Cut(text, ":")
		direction = strings.ToUpper(direction)
		if direction != "ASC" && direction != "DESC" {
			return q, fault.Field("sortBy", "sortBy must look like createdAt:DESC or createdAt:ASC.")
		}
		q.Sort = append(q.Sort, Order{column, direction})
	}
	return q, nil
}

// Window is the part of the list that the query asks for, with the exact total.
func (q Query) Window() paging.Window {
	return paging.Window{Offset: (q.Page - 1) * q.Limit, Limit: q.Limit, Count: true}
}

// Columns are those of one list, by the names that callers use. One must be "id", which settles ties.
type Columns map[string]Column

func (cs Columns) find(parameter, name string) (Column, error) {
	column, known := cs[name]
	if !known {
		return column, fault.Field(parameter, "This list has no column %.64q. It has %s.", name, strings.Join(slices.Sorted(maps.Keys(cs)), ", "))
	}
	return column, nil
}

// Match narrows a query by the filters.
func (cs Columns) Match(q Query) (paging.Narrow, error) {
	conditions := []SQL{sql("true")}
	for _, name := range slices.Sorted(maps.Keys(q.Filters)) {
		column, err := cs.find("filter."+name, name)
		if err != nil {
			return nil, err
		}
		condition, err := column.all(q.Filters[name])
		if err != nil {
			return nil, fault.Field("filter."+name, "filter.%s: %s", name, err)
		}
		conditions = append(conditions, sql("(?)", condition))
	}
	return func(query *bun.SelectQuery) *bun.SelectQuery { return query.Where("?", join(conditions, " AND ")) }, nil
}

// Where applies Match to query.
func (cs Columns) Where(query *bun.SelectQuery, q Query) error {
	match, err := cs.Match(q)
	if err != nil {
		return err
	}
	query.Apply(match)
	return nil
}

// Order sorts a query. Rows without a value come last either way.
func (cs Columns) Order(q Query) (paging.Narrow, error) {
	var keys []SQL
	direction := " DESC"
	for _, order := range q.Sort {
		column, err := cs.find("sortBy", order[0])
		if err != nil {
			return nil, err
		}
		if column.Kind == Words {
			return nil, fault.Field("sortBy", "A list cannot be sorted by %s.", order[0])
		}
		direction = " DESC"
		if order[1] == "ASC" {
			direction = " ASC"
		}
		if column.Optional {
			keys = append(keys, sql("?"+direction+" NULLS LAST", column.SQL))
		} else {
			keys = append(keys, sql("?"+direction, column.SQL))
		}
	}
	keys = append(keys, sql("?"+direction, cs["id"].SQL))
	return func(query *bun.SelectQuery) *bun.SelectQuery { return query.OrderExpr("?", join(keys, ", ")) }, nil
}

// Page filters, sorts and runs a query whose model is items.
func Page[T any](ctx context.Context, query *bun.SelectQuery, items *[]T, cs Columns, q Query) (paging.List[T], error) {
	if err := cs.Where(query, q); err != nil {
		return paging.List[T]{}, err
	}
	order, err := cs.Order(q)
	if err != nil {
		return paging.List[T]{}, err
	}
	return paging.Page(ctx, query.Apply(order), items, q.Window())
}
