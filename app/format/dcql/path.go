package dcql

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
)

// Path points at claims. As in JSON, each step is a string for a member, a
// float64 for an index, or nil for every element.
type Path []any

// String names the claim for people.
func (p Path) String() string {
	if len(p) > 1 && p[0] == "credentialSubject" {
		p = p[1:]
	}
	steps := make([]string, len(p))
	for i, step := range p {
		steps[i] = fmt.Sprint(step)
		if step == nil {
			steps[i] = "*"
		}
	}
	return strings.Join(steps, ".")
}

func (p Path) valid() bool {
	return len(p) > 0 && all(p, func(step any) bool {
		index, isIndex := step.(float64)
		_, isName := step.(string)
		return step == nil || isName || (isIndex && index >= 0 && isInteger(index))
	})
}

// find returns the values at p. A step into a value of the wrong kind finds nothing at all.
func (p Path) find(root any) []any {
	found := []any{root}
	for _, step := range p {
		var next []any
		for _, value := range found {
			children, fits := descend(value, step)
			if !fits {
				return nil
			}
			next = append(next, children...)
		}
		found = next
	}
	return found
}

// descend takes one step into value. A name fits only an object, and any other step only an array.
func descend(value, step any) (children []any, fits bool) {
	if name, isName := step.(string); isName {
		object, isObject := value.(map[string]any)
		if member, present := object[name]; present {
			return []any{member}, true
		}
		return nil, isObject
	}
	array, isArray := value.([]any)
	if step == nil {
		return array, isArray
	}
	index, isIndex := step.(float64)
	if isIndex && index >= 0 && index < float64(len(array)) {
		return []any{array[int(index)]}, true
	}
	return nil, isArray
}

func isInteger(number float64) bool { return number == math.Trunc(number) }

// decode returns nil for what is not JSON.
func decode(raw json.RawMessage) (value any) {
	if json.Unmarshal(raw, &value) != nil {
		return nil
	}
	return value
}

func all[T any](list []T, holds func(T) bool) bool {
	for _, element := range list {
		if !holds(element) {
			return false
		}
	}
	return true
}
