package paging

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
)

// Narrow adds conditions, or an order, to a query.
type Narrow = func(*bun.SelectQuery) *bun.SelectQuery

// Search is a list with a search that no index serves in the list's order. Postgres cannot tell a common word from a rare one,
// and reads every row when it guesses wrong. So a search first scans the head of the list, which fills a page if matches
// are common. If that fails they are few, and it fetches them all by the search's own index and sorts them.
type Search struct {
	// Rows selects from one table, under Alias, by conditions that an index in Order can serve. It names no columns.
	Rows  *bun.SelectQuery
	Alias string
	Order Narrow
	// Match is the search, or nil.
	Match Narrow
	// MatchRow, if set, is the same search written to be tried on one row at a time.
	MatchRow Narrow
}

// headSize is how many rows are scanned to find n matches.
func headSize(n int) int64 { return 2000 + 20*int64(n) }

// ids returns those of n rows, after skipping some.
func (s Search) ids(ctx context.Context, skip, n int) ([]string, error) {
	alias := bun.Ident(s.Alias)
	pick := func(q *bun.SelectQuery) ([]string, error) {
		var ids []string
		err := q.ColumnExpr("?.id", alias).Apply(s.Order).Offset(int64(skip)).Limit(int64(n)).Scan(ctx, &ids)
		if err != nil {
			return nil, fmt.Errorf("search the list: %w", err)
		}
		return ids, nil
	}
	if s.Match == nil {
		return pick(s.Rows.Clone())
	}
	matchRow := s.MatchRow
	if matchRow == nil {
		matchRow = s.Match
	}
	head := s.Rows.Clone().ColumnExpr("*").Apply(s.Order).Limit(headSize(skip + n))
	ids, err := pick(s.Rows.DB().NewSelect().TableExpr("(?) AS ?", head, alias).Apply(matchRow))
	if err != nil {
		return nil, err
	}
	if len(ids) == n {
		return ids, nil
	}
	// OFFSET 0 hides the order and the limit from the planner, which then takes the search's own index.
	return pick(s.Rows.DB().NewSelect().TableExpr("(? OFFSET 0) AS ?", s.Rows.Clone().ColumnExpr("*").Apply(s.Match), alias))
}

func (s Search) count(ctx context.Context) (int, error) {
	n, err := s.Rows.Clone().Apply(s.Match).Count(ctx)
	if err != nil {
		return 0, fmt.Errorf("count the matches: %w", err)
	}
	return int(n), nil
}

// Find is Page for searches of one table, whose results are listed one after another. query reads the chosen rows into items.
func Find[T any](ctx context.Context, query *bun.SelectQuery, items *[]T, w Window, searches ...Search) (List[T], error) {
	var ids []string
	skip := w.Offset
	for _, s := range searches {
		if len(ids) > w.Limit {
			break
		}
		found, err := s.ids(ctx, skip, w.Limit+1-len(ids))
		if err != nil {
			return List[T]{}, err
		}
		ids = append(ids, found...)
		passed := skip
		if len(found) == 0 && skip > 0 { // the page starts beyond this search's rows
			passed, err = s.count(ctx)
			if err != nil {
				return List[T]{}, err
			}
		}
		skip = max(skip-passed, 0)
	}
	list := List[T]{Items: []T{}, More: len(ids) > w.Limit, Total: w.Offset - skip + len(ids)}
	list.AtLeast = list.More && !w.Count
	if list.More && w.Count {
		list.Total = 0
		for _, s := range searches {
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
	alias, page := bun.Ident(searches[0].Alias), pgdialect.Array(ids[:min(w.Limit, len(ids))])
	err := query.Where("?.id = ANY (?::uuid[])", alias, page).OrderExpr("array_position(?::uuid[], ?.id)", page, alias).Scan(ctx)
	if err != nil {
		return List[T]{}, fmt.Errorf("read a page: %w", err)
	}
	list.Items = append(list.Items, *items...)
	return list, nil
}

// Ordered is an order written in SQL.
func Ordered(by string) Narrow {
	return func(q *bun.SelectQuery) *bun.SelectQuery { return q.OrderExpr(by) }
}
