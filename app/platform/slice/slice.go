// Package slice has what the standard library's slices lacks.
package slice

// Map applies f to each item. The result is never nil, so it is [] in JSON.
func Map[T, U any](items []T, f func(T) U) []U {
	mapped := make([]U, len(items))
	for i, item := range items {
		mapped[i] = f(item)
	}
	return mapped
}

// Distinct returns the items without repeats, in the order in which each first appears.
func Distinct[T comparable](items []T) []T {
	seen := make(map[T]bool, len(items))
	distinct := make([]T, 0, len(items))
	for _, item := range items {
		if !seen[item] {
			seen[item] = true
			distinct = append(distinct, item)
		}
	}
	return distinct
}
