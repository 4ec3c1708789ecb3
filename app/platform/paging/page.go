// Package paging reads one page of a list from Postgres.
package paging

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"
)

// Window picks one page of a list.
type Window struct {
	Offset, Limit int
	// Count asks for the exact total, which costs a pass over every match. APIs need it; pages do not.
	Count bool
}

// List is one page of results.
type List[T any] struct {
	Items []T
	More  bool // whether another page follows
	Total int  // exact if the window asked for it
	// AtLeast is set by Find when it has not counted to the end, and Total is as far as it came.
	AtLeast bool
}

// Page runs an ordered query, whose model is items, for one window.
func Page[T any](ctx context.Context, query *bun.SelectQuery, items *[]T, w Window) (List[T], error) {
	if err := query.Offset(int64(w.Offset)).Limit(int64(w.Limit) + 1).Scan(ctx); err != nil {
		return List[T]{}, fmt.Errorf("read a page: %w", err)
	}
	list := List[T]{Items: append([]T{}, (*items)[:min(len(*items), w.Limit)]...), More: len(*items) > w.Limit}
	if !w.Count {
		return list, nil
	}
	if !list.More && (len(list.Items) > 0 || w.Offset == 0) {
		list.Total = w.Offset + len(list.Items)
		return list, nil
	}
	total, err := query.Count(ctx)
	if err != nil {
		return List[T]{}, fmt.Errorf("count the list: %w", err)
	}
	list.Total = int(total)
	return list, nil
}
