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
		return step == nil || isName || isIndex && index >= 0 && isInteger(index)
	})
}

// find returns the values at p. A step into a value of the wrong kind finds nothing at all.
func (p Path) find(root any) []any {
	found := []any{root}
	for _, step := range p {
		var next []any
		for _, value := range found {
			object, isObject := value.(map[string]any)
			array, isArray := value.([]any)
			name, isName := step.(string)
			if isName && !isObject || !isName && !isArray {
				return nil
			}
			if member, ok := object[name]; ok {
				next = append(next, member)
			} else if index, ok := step.(float64); ok && index >= 0 && index < float64(len(array)) {
				next = append(next, array[int(index)])
			} else if step == nil {
				next = append(next, array...)
			}
		}
		found = next
	}
	return found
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
