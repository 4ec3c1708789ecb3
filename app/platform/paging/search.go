package paging

import (
	"context"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
)

// Narrow adds conditions, or an order, to a query.
type Narrow = func(*bun.SelectQuery) *bun.SelectQuery

// Search is a list with a search that no index serves in the list's order. Postgres cannot tell a common word from a rare one,
// and reads every row when it guesses wrong. So a sieve first glances at the head of the list, which fills a page if matches
// are common. If that fails they are few, and it gathers and sorts them all.
type Search struct {
	// Rows selects from one table, under Alias, by conditions that an index in Order can serve. It names no columns.
	Rows  *bun.SelectQuery
	Alias string
	Order Narrow
	// Match is the search, or nil.
	Match Narrow
	// Glance, if set, is the same search written to be tried on one row at a time.
	Glance Narrow
}

// glanceAt is how many rows are looked at to find n matches.
func glanceAt(n int) int64 { return 2000 + 20*int64(n) }

// ids returns those of n rows, after skipping some.
func (s Search) ids(ctx context.Context, skip, n int) (ids []string, err error) {
	alias := bun.Ident(s.Alias)
	pick := func(q *bun.SelectQuery) error {
		return q.ColumnExpr("?.id", alias).Apply(s.Order).Offset(int64(skip)).Limit(int64(n)).Scan(ctx, &ids)
	}
	if s.Match == nil {
		err = pick(s.Rows.Clone())
		return ids, err
	}
	glance := s.Glance
	if glance == nil {
		glance = s.Match
	}
	head := s.Rows.Clone().ColumnExpr("*").Apply(s.Order).Limit(glanceAt(skip + n))
	if err = pick(s.Rows.DB().NewSelect().TableExpr("(?) AS ?", head, alias).Apply(glance)); err != nil || len(ids) == n {
		return ids, err
	}
	// OFFSET 0 hides the order and the limit from the planner, which then takes the search's own index.
	err = pick(s.Rows.DB().NewSelect().TableExpr("(? OFFSET 0) AS ?", s.Rows.Clone().ColumnExpr("*").Apply(s.Match), alias))
	return ids, err
}

func (s Search) count(ctx context.Context) (int, error) {
	n, err := s.Rows.Clone().Apply(s.Match).Count(ctx)
	return int(n), err
}

// Find is Page for sieves of one table, whose rows come one sieve after another. query reads the chosen rows into items.
func Find[T any](ctx context.Context, query *bun.SelectQuery, items *[]T, w Window, sieves ...Search) (List[T], error) {
	var ids []string
	skip := w.Offset
	for _, s := range sieves {
		if len(ids) > w.Limit {
			break
		}
		found, err := s.ids(ctx, skip, w.Limit+1-len(ids))
		passed := skip
		if err == nil && len(found) == 0 && skip > 0 { // the page starts beyond this sieve
			passed, err = s.count(ctx)
		}
		if err != nil {
			return List[T]{}, err
		}
		ids, skip = append(ids, found...), max(skip-passed, 0)
	}
	list := List[T]{Items: []T{}, More: len(ids) > w.Limit, Total: w.Offset - skip + len(ids)}
	list.AtLeast = list.More && !w.Count
	if list.More && w.Count {
		list.Total = 0
		for _, s := range sieves {
			n, err := s.count(ctx)
			if err != nil {
				return List[T]{}, err
			}
			list.Total += n
		}
	}
	if len(ids) == 0 {
		return list, nil
	}
	alias, page := bun.Ident(sieves[0].Alias), pgdialect.Array(ids[:min(w.Limit, len(ids))])
	err := query.Where("?.id = ANY (?::uuid[])", alias, page).OrderExpr("array_position(?::uuid[], ?.id)", page, alias).Scan(ctx)
	list.Items = append(list.Items, *items...)
	return list, err
}

// Ordered is an order written in SQL.
func Ordered(by string) Narrow {
	return func(q *bun.SelectQuery) *bun.SelectQuery { return q.OrderExpr(by) }
}
