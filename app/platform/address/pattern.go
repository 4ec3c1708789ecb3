package address

import "strings"

// Pattern is an address with one parameter, of type T, written as the router wants it: "/manage/people/:person_id".
type Pattern[T ~string] string

// Route is the pattern for the route table.
func (p Pattern[T]) Route() string { return string(p) }

// For is the address of one thing. The value is not escaped: ids, slugs and tokens need no escaping.
func (p Pattern[T]) For(value T) string { return fill(string(p), string(value)) }

// Nested is a Pattern with two parameters.
type Nested[Outer, Inner ~string] string

// Route is the pattern for the route table.
func (p Nested[Outer, Inner]) Route() string { return string(p) }

// For is the address of one thing within another.
func (p Nested[Outer, Inner]) For(outer Outer, inner Inner) string {
	return fill(string(p), string(outer), string(inner))
}

func fill(pattern string, values ...string) string {
	segments := strings.Split(pattern, "/")
	for i, segment := range segments {
		if strings.HasPrefix(segment, ":") {
			segments[i] = values[0]
			values = values[1:]
		}
	}
	return strings.Join(segments, "/")
}
