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
