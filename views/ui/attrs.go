package ui

import (
	"maps"

	"github.com/a-h/templ"
)

// merge copies, so that two components made from one value never share attributes.
func merge(base, extra templ.Attributes) templ.Attributes {
	merged := make(templ.Attributes, len(base)+len(extra))
	maps.Copy(merged, base)
	maps.Copy(merged, extra)
	return merged
}

// swapping makes a form post through htmx and put the answer in target's place.
func swapping(action, target string) templ.Attributes {
	return templ.Attributes{"hx-post": string(SafeURL(action)), "hx-target": target, "hx-swap": "outerHTML", "hx-sync": "this:drop"}
}

// If returns c when show is true, and otherwise nothing. It suits lists of actions.
func If(show bool, c templ.Component) templ.Component {
	if show {
		return c
	}
	return templ.NopComponent
}
